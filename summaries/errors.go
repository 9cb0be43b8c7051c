package summaries

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
)

// This file applies the clauses about an error that is handed back through a pointer, which may be NULL:
//
//	GError *error = NULL;
//	if (!g_file_set_contents(path, text, -1, &error))
//		g_clear_error(&error);

// setError stores a new block where the call fails, or always if it cannot. An earlier error stays in its place.
func (x *interpreter) setError(cl models.Clause) {
	at := x.arg(cl, 0)
	set := x.m.Facts.Reduce(x.b.IsZero(at).Not())
	if x.model.Has(models.MayFail) || x.model.Has(models.MayFindNothing) && x.model.Has(models.Allocates) {
		set = x.b.And(set, x.fails)
	}
	if set == guards.False {
		return
	}
	if set = x.b.And(set, x.m.Facts.Reduce(x.b.IsZero(x.loadPointer(at)))); set != guards.False {
		x.storeBlock(at, cl.Family, set)
	}
}

func (x *interpreter) clear(cl models.Clause) {
	at := x.arg(cl, 0)
	given := x.m.Facts.Reduce(x.b.IsZero(at).Not())
	if given == guards.False {
		return
	}
	block := x.loadPointer(at)
	x.m.Share(block, memory.Everything, given, x.m.Approximate(history.HandedOver))
	x.m.Release(block, given, false, cl.Family, x.freed(x.call, cl.Args[0]))
	x.storePointer(at, 0, x.b.Const(x.m.PtrBits, 0), given)
}
