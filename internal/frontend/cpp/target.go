package cpp

import (
	"slices"
	"strings"
)

// A target is the state of #pragma GCC target, which defines such macros as __AVX2__.
type target struct {
	options []string
	pushed  [][]string
	asked   map[string]map[string]string // the predefined macros, by options
}

func (r *run) targetPragma(at Token, args []Token) {
	t := &r.target
	switch n := len(t.pushed) - 1; at.Sym.String() {
	case "push_options":
		t.pushed = append(t.pushed, t.options)
	case "pop_options":
		if n >= 0 {
			r.retarget(at, t.pushed[n])
			t.pushed = t.pushed[:n]
		}
	case "reset_options":
		r.retarget(at, nil)
	case "target":
		options := slices.Clone(t.options)
		for _, arg := range args {
			if arg.Kind != String {
				continue
			}
			for option := range strings.SplitSeq(strings.Trim(arg.Sym.String(), `"`), ",") {
				option = strings.TrimSpace(option)
				r.spend(at, len(options))
				options = append(slices.DeleteFunc(options, func(o string) bool { return o == option }), option)
			}
		}
		r.retarget(at, options)
	}
}

// retarget changes those predefined macros that differ under the options.
func (r *run) retarget(at Token, options []string) {
	if r.cfg.Retarget == nil || slices.Equal(options, r.target.options) {
		return
	}
	before, after := r.predefinedUnder(at, r.target.options), r.predefinedUnder(at, options)
	r.target.options = options
	r.spend(at, len(before)+len(after))
	for name := range before {
		if _, stays := after[name]; !stays {
			r.bind(Intern(name), nil)
		}
	}
	for name, value := range after {
		if old, ok := before[name]; !ok || old != value {
			if m := mustParse(name + " " + value); m != nil {
				r.bind(m.name, m)
			}
		}
	}
}

func (r *run) predefinedUnder(at Token, options []string) map[string]string {
	t, key := &r.target, strings.Join(options, ",")
	if macros, ok := t.asked[key]; ok {
		return macros
	}
	if len(t.asked) > maxTargets {
		r.failf(at, "more than the limit of %d different targets in #pragma GCC target", maxTargets)
	}
	macros, err := r.cfg.Retarget(r.ctx, options)
	if err != nil {
		panic(bailout{err})
	}
	if t.asked == nil {
		t.asked = map[string]map[string]string{}
	}
	t.asked[key] = macros
	return macros
}
