package gate

import (
	"path"
	"slices"
)

// buildMarkers are files by which a build system marks a directory that it has filled.
var buildMarkers = []string{"CMakeCache.txt", "build.ninja", "compile_commands.json", "config.status", ".meson-subproject-wrap-hash.txt"}

// markBuildProducts takes the untracked files in a build directory for generated, whether git ignores them or not.
// Database is the path of the project's from the top, or "". A directory with C files of the commit in it is no such place.
func (s *baseTree) markBuildProducts(database string) {
	builds := map[string]bool{path.Dir(database): true}
	for rel, it := range s.files {
		if it.origin != committed && slices.Contains(buildMarkers, path.Base(rel)) {
			builds[path.Dir(rel)] = true
		}
	}
	for rel, it := range s.files {
		for dir := path.Dir(rel); it.origin == committed && path.Ext(rel) == ".c" && dir != "."; dir = path.Dir(dir) {
			delete(builds, dir)
		}
	}
	for rel, it := range s.files {
		for dir := path.Dir(rel); it.origin == added && dir != "."; dir = path.Dir(dir) {
			if builds[dir] {
				it.origin = generated
				s.files[rel] = it
			}
		}
	}
}
