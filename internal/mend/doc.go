// Package mend writes patches for leaks, and proves them before it offers them.
//
//	if (parse(buf) < 0)         if (parse(buf) < 0) {
//		return -1;         →        free(buf);
//		                            return -1;
//		                    }
//
// A finding says where the block is lost, and what the program releases such blocks with. From that
// come a few patches, the one that a maintainer would like best first. They are made from the tokens
// of the file as it was saved, so nothing can be patched inside a macro.
//
// A proposal is a guess. The proof analyses the patched program, and wants three things: the finding
// is gone, no finding is new, and each added release is given a block of the function's own on every path.
// All open patches are tried together, and one that fails gives way to its finding's next.
package mend
