package cpp

import (
	"path"
	"slices"
	"strings"
)

// A run goes on without a header that it cannot find. If that is the one that configure
// would have made, the run answers the usual tests itself, from the system's headers:
//
//	#include "config.h"       not found
//	#ifdef HAVE_SYS_TIME_H    defined, if the compiler has <sys/time.h>
//
// No answer depends on what the file has included, so all files see one configuration.

// configuration is what a run knows of the header that configure makes.
type configuration struct {
	wantsConfig bool         // HAVE_CONFIG_H was tested, and is not defined
	answering   bool         // that header is missing
	settled     map[Sym]bool // names that have been answered for, or undefined
	survey      *survey
}

var haveConfig = Intern("HAVE_CONFIG_H")

func (r *run) lacksHeader() bool { return len(r.out.Missing) > 0 }

func (r *run) miss(at Token, name string) {
	r.spend(at, len(r.out.Missing))
	if slices.ContainsFunc(r.out.Missing, func(m Missing) bool { return m.Name == name }) {
		return
	}
	source := r.out.Sources[at.File]
	m := Missing{Name: name, Path: source.Path}
	if int(at.At) < len(source.file.places) {
		m.Line = source.file.places[at.At].line
	}
	r.out.Missing = append(r.out.Missing, m)
	if r.lookup(assertMacro.name) == nil { // the header may have included <assert.h>
		r.define(assertMacro, true)
	}
	if stem, ok := strings.CutSuffix(strings.ToLower(path.Base(name)), ".h"); ok && (strings.Contains(stem, "config") || strings.HasSuffix(stem, "conf")) {
		// With answers already there, this is some library's header, and an undefined name means no.
		r.answering = r.answering || !slices.ContainsFunc(r.bound, func(sym Sym) bool {
			return sym != haveConfig && strings.HasPrefix(sym.String(), "HAVE_")
		})
	}
}

// tested returns the macro that a condition asks about, which it may first define.
func (r *run) tested(name Sym) *macro {
	m := r.lookup(name)
	r.wantsConfig = r.wantsConfig || m == nil && name == haveConfig
	if m != nil || !r.answering || r.settled[name] || r.frames[len(r.frames)-1].source.System {
		return m
	}
	r.settled[name] = true
	if value := r.configured(name.String()); value != "" {
		r.bind(name, mustParse(name.String()+" "+value))
	}
	return r.lookup(name)
}

// configured returns what configure would define name as, or "".
func (r *run) configured(name string) string {
	kind, subject, _ := strings.Cut(name, "_")
	if subject == "" || len(name) > maxFeatureName || name != strings.ToUpper(name) {
		return ""
	}
	lower, has := strings.ToLower(subject), false
	switch header, isHeader := strings.CutSuffix(lower, "_h"); {
	case kind == "SIZEOF":
		if subject == "VOID_P" || subject == "VOIDP" {
			subject = "POINTER"
		}
		if size := "__SIZEOF_" + subject + "__"; r.lookup(Intern(size)) != nil {
			return size
		}
	case kind == "USE":
		has = r.systemHas(lower + "/")
	case kind == "HAVE" && isHeader:
		has = r.systemHas(header+".h") || r.systemHas(strings.Replace(header, "_", "/", 1)+".h") || r.systemHas(strings.ReplaceAll(header, "_", "/")+".h")
	case kind == "HAVE":
		library, isLibrary := strings.CutPrefix(lower, "lib")
		has = r.systemDeclares(strings.TrimPrefix(lower, "decl_")) ||
			isLibrary && library != "" && (r.systemHas(library+".h") || r.systemHas(library+"lib.h") || r.systemHas(library+"/"))
	default:
		has = name == "STDC_HEADERS"
	}
	if has {
		return "1"
	}
	return ""
}

// systemHas reports whether the compiler has a header, or a directory of them if name ends in "/".
func (r *run) systemHas(name string) bool {
	from, to := r.cfg.Search.system()
	found, _ := r.find(Lookup{Name: name, Start: from})
	return found.Path != "" && found.dir < to
}
