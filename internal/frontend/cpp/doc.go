// Package cpp is a C preprocessor that behaves as gcc's does, given a compiler's
// predefined macros and include directories.
//
// It exists because running "cc -E" costs four fifths of a whole syntax check, and
// forgets what the analysis needs. Here a header is read and split into tokens once
// for all the files that include it, and every token of the result knows its
// column and whether the programmer wrote it or a macro did.
//
// A Library holds what runs share. Run preprocesses one file into an Output.
package cpp
