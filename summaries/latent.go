package summaries

import "github.com/saturnish/saturnish/guards"

func (c *Caller) dependsOnCaller(g guards.Guard) bool {
	d := draft{m: c.m, b: c.b, walker: walker{m: c.m}, ranks: map[guards.Guard]int{}}
	c.walker.start(maxNeedNodes)
	c.walker.countGuard(g)
	if c.walker.left >= 0 {
		return c.walker.inputs > 0
	}
	return d.project(g, possibly, fine) != guards.True
}

// Defer leaves the function's finding with this number for its callers to confirm,
// if they are all known and have a say in its guard. It reports whether it did.
func (c *Caller) Defer(id uint64, g guards.Guard) bool {
	if !c.mayDefer || len(c.latent) >= maxLatent || !c.dependsOnCaller(g) {
		return false
	}
	c.latent = append(c.latent, latent{id: id, guard: g})
	return true
}

// Confirm returns the findings of callees that this function's calls can bring
// about. Those that still hang on its own callers go into its summary instead.
func (c *Caller) Confirm(solver *guards.Solver) (confirmed []uint64) {
	var merged []latent
next:
	for _, l := range c.met {
		for i, e := range merged {
			if e.id == l.id {
				merged[i].guard = c.b.Or(e.guard, l.guard)
				continue next
			}
		}
		merged = append(merged, l)
	}
	for _, l := range merged {
		switch {
		case solver.Solve(l.guard) == guards.Unsatisfiable:
		case c.mayDefer && l.hops < maxLatentHops && len(c.latent) < maxLatent && c.dependsOnCaller(l.guard):
			l.hops++
			c.latent = append(c.latent, l)
		default:
			confirmed = append(confirmed, l.id)
		}
	}
	return confirmed
}

// Unseen takes the latent findings of a summary as possible, for a call that does not go through it.
func (c *Caller) Unseen(s *Summary) {
	for _, l := range s.latent {
		l.guard = c.m.Guard()
		c.met = append(c.met, l)
	}
}
