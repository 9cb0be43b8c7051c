// Package toolchain asks the host's C compiler what a preprocessor must know to read
// code as it does: its predefined macros, its include directories, and which
// attributes and builtins it has.
//
// The compiler never sees the project. It gets a few lines on its standard input and
// flags that project.IsDialect allows, once for each distinct set of them. Those that it
// rejects are dropped, and Compiler.Mismatches names them.
//
// Without a compiler, a built-in description of a 64-bit Unix and small libc headers
// stand in.
package toolchain
