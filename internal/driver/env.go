package driver

import (
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/memmodel"
)

// Env returns the program as f sees it in a check. The callees are analysed when their summaries are asked for.
func (a *Analysis) Env(f *link.Symbol) *memmodel.Env { return a.env(a.functions[f.ID].last()) }
