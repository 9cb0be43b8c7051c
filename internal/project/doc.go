// Package project finds the C files of a project and the flags to read them with.
//
// The flags come from a compile database if there is one. Otherwise every C file
// that git would not ignore is taken, and include directories are inferred from
// the #include lines of the tree. Of a database only the commands that compile C
// count, and a generated unity file gives way to the sources that it includes.
//
// The tree is not trusted. Nothing here runs a program, and every flag, whoever
// wrote it, passes through one allow-list: see Flags.
package project
