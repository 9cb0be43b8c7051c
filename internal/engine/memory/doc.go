// Package memory is the memory of one function under analysis: its cells, what
// they hold on the current path, and the record of what happened to them.
// Package memmodel drives it through a function's code, and package summaries
// reads a summary from it and replays one onto it.
//
// Every value is a term. A leaf of a term, an address or an unknown, names a
// [Cell]: the memory that it points to. Flattening the choices in a pointer gives
// its guarded cell set ([Pointers.Targets]).
//
// A cell's contents have three levels. Slots are the scalars stored on the
// current path; they live in the [State], and become choices where paths merge.
// Layers are bulk writes (memset, memcpy, forgetting), each with its statement
// guard, and are read through on demand. At the bottom lie the initial values,
// which are made on first use and never change.
//
// Whether a cell was released or has escaped is a guard that only grows. Code is
// visited in the order of execution, so at any point that guard and the statement
// guard together say whether it has happened yet.
//
// Nothing is invented, and no pointer escapes, without a mark that says why and where:
// see [Table.Approximate].
package memory
