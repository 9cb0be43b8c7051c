package memmodel

import "github.com/saturnish/saturnish/internal/engine/history"

// Defer reports that the finding was not left to the function's callers.
//
// Deprecated: saturnish asks the callers itself, for every finding.
func (*Executor) Defer(*Run, uint64, *Witness) bool { return false }

// Story returns the path of a witness.
//
// Deprecated: [Executor.Candidate] has it, and all else that the driver needs.
func (*Executor) Story(w *Witness) history.Trace { return w.trace }
