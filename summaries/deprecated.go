package summaries

import "github.com/saturnish/saturnish/guards"

// Defer reports that the finding was not left to the function's callers.
//
// Deprecated: saturnish asks the callers itself, for every finding.
func (c *Caller) Defer(uint64, guards.Guard) bool { return false }

// Confirm returns the deferred findings of callees, of which there are none.
//
// Deprecated: see [Caller.Defer].
func (c *Caller) Confirm(*guards.Solver) []uint64 { return nil }

// Unseen does nothing, since no summary holds deferred findings.
//
// Deprecated: see [Caller.Defer].
func (c *Caller) Unseen(*Summary) {}
