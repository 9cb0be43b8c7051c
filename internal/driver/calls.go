package driver

import "github.com/saturnish/saturnish/internal/link"

// calls returns the functions whose summaries f is likely to need.
func (a *Analysis) calls(f *link.Symbol) []*link.Symbol { return f.Calls }

// callees returns the targets of an indirect call, and whether there may be others.
func (a *Analysis) callees(*link.Symbol, int, int) ([]*link.Symbol, bool) { return nil, true }
