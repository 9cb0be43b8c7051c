package main

import (
	"runtime/debug"
	"strings"
)

// version is set by the linker in a release.
var version string

// buildVersion is one word, since reports hold it too.
func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "devel"
}

// describeBuild adds to the version the commit, if the program was built from git.
func describeBuild() string {
	settings := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			settings[s.Key] = s.Value
		}
	}
	switch commit := settings["vcs.revision"]; {
	case commit == "":
		return buildVersion()
	case settings["vcs.modified"] == "true":
		return buildVersion() + " (commit " + commit + ", modified)"
	default:
		return buildVersion() + " (commit " + commit + ")"
	}
}
