// Package confirm decides which candidates are bugs.
//
// Summaries are small, so they allow paths that the code does not. But every
// approximation has a mark, and a witness can be asked what it rests on:
//
//	struct item *it = NULL;
//	if (item_open(&it) < 0)  // a large function, whose summary is abstracted
//		return;
//	it->uses++;              // NULL if item_open() can return 1 without setting it
//
// [Prover.Examine] looks for a path that nothing can be held against. Here every path
// needs the mark at item_open(), so [Refine] runs the function again with that call's
// body in place of its summary, and so on downward. The same removes the mark of a loop,
// by unrolling it further, and of a cap, by raising it. A path that needs something of
// the state at entry, and has no evidence that it can be so, goes to [AskCallers].
//
// A candidate ends refuted and is dropped, confirmed and has high confidence, or
// undecided and has a [Doubt]. What is left to judgement is the table of [Rules].
package confirm
