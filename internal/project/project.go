package project

// A Project is the set of files that one check analyses together.
type Project struct {
	Root    string // absolute; findings name files relative to it
	Files   []File // sorted by path, each once
	Skipped int    // sources that are not C: those of the compile database, or else C++ files
	Stale   int    // files of the compile database that are gone

	Database string // absolute; empty if the flags were not taken from one

	// Unlisted names, from the root, the C files that the database leaves out. A directory
	// of which it has no file is one name, with a final "/". See [Project.Adopt].
	Unlisted []string
	// Redirect, if set, returns the file to read in place of a header.
	Redirect func(header string) string

	notC []string // what Skipped counts, before any is excluded
}

// A File is one C file.
type File struct {
	Path  string   // absolute
	Dir   string   // absolute; where relative paths in Flags start
	Flags []string // only flags that affect preprocessing and dialect

	// Listed is set if a compile database gave the flags, so that a missing header
	// is no reason to ask for one.
	Listed bool

	Compiler string   // the name of the one in the compile database, if known; it is never run
	Ignored  []string // flags that change the code, and that Flags leaves out
}

// Options says where to look.
type Options struct {
	Paths    []string // one directory, or files; empty means "."
	Database string   // a compile database or its directory, instead of the one found
	Flags    []string // compiler flags added to every file's own
	Exclude  []string // globs, relative to the root
}
