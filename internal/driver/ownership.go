package driver

import (
	"context"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// Ownership returns what the program shows about who owns which blocks. It must not be called while functions are analysed.
func (a *Analysis) Ownership(ctx context.Context) (*ownership.Program, error) {
	if a.ownership != nil {
		return a.ownership, nil
	}
	defer a.clock.phase("infer ownership")()
	order := slices.Clone(a.Program.Funcs)
	slices.SortFunc(order, func(f, g *link.Symbol) int { return a.functions[f.ID].index - a.functions[g.ID].index })
	known, asked := make([]*models.Model, len(a.Program.Symbols)), make([]bool, len(a.Program.Symbols))
	patched := map[*link.Symbol]ownership.Patch{}
	for _, f := range order {
		if audits := a.functions[f.ID].audits; len(audits) > 0 {
			patched[f] = func(at ir.Pos) bool {
				return slices.ContainsFunc(audits, func(audit confirm.Audit) bool { return audit.Added && audit.Covers(at) })
			}
		}
	}
	var err error
	a.ownership, err = ownership.Infer(ctx, a.Program, order, a.indirect, func(f *link.Symbol) *models.Model {
		if !asked[f.ID] {
			asked[f.ID] = true
			if _, description := a.opts.Library.Model(f); description != "" {
				known[f.ID], _ = models.Parse(description) // the library has checked it
			}
		}
		return known[f.ID]
	}, patched)
	return a.ownership, err
}

// debts returns those that a task is to look at.
func (a *Analysis) debts(t *task) []ownership.Debt {
	if a.ownership == nil || !t.reports() {
		return nil
	}
	return a.ownership.Debts(t.Symbol)
}

// Where returns a site's file and line.
func (a *Analysis) Where(site history.Site) (file string, line int) {
	file, pos := position(a.Program.Lookup(site.Func), site)
	return file, int(pos.Line)
}
