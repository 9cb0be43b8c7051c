// Package frontend turns a C file into IR.
//
// A file passes through four packages below this one:
//
//	toolchain  asks the host's compiler for its macros and include path, once
//	cpp        preprocesses, sharing each header's tokens among all files
//	syntax     indexes the declarations, and parses with cc/v4 those that are needed
//	lower      types them, with ctype, and emits the IR
//
// A Loader ties them together and caches the result by content. The file is not
// trusted: each stage has limits, and none gives any of it to another program.
package frontend
