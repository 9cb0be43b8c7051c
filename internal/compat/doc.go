// Package compat tests the two promises that saturnish makes to its users.
//
// First, programs written against the first release (commit 69312e8) keep working:
// its exported Go names, commands, flags, exit codes and JSON fields stay. Second,
// the baselines and saturnish.toml files that it stored open whole.
//
// The files in testdata/released were recorded from that release, and are never edited.
// To add to what they cover, extend the test and record them again:
//
//	mkdir /tmp/release && git archive 69312e8 | tar -x -C /tmp/release
//	go test ./internal/compat -record /tmp/release
//
// A change to the analysis that adds, drops or renames a finding in the frozen
// programs is listed in testdata/changes.txt. The failing test prints the line to add.
package compat
