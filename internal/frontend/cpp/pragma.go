package cpp

import (
	"os"
	"slices"
	"strings"
)

var (
	pragmaOperator = Intern("_Pragma")
	unescaper      = strings.NewReplacer(`\\`, `\`, `\"`, `"`)
)

// pragmaOperator carries out _Pragma("...").
func (r *run) pragmaOperator(at Token) {
	operand := r.expandList(nil, r.parenthesised(at))
	if len(operand) != 1 || operand[0].Kind != String {
		r.failf(at, "_Pragma takes one string")
	}
	_, text, _ := strings.Cut(operand[0].Sym.String(), `"`)
	r.spend(at, len(text))
	if toks, _, err := lex([]byte(unescaper.Replace(strings.TrimSuffix(text, `"`)))); err == nil {
		r.pragma(toks)
	}
}

// pragma carries out the pragmas that bear on preprocessing or on the layout of types.
func (r *run) pragma(toks []Token) {
	if len(toks) == 0 {
		return
	}
	source := r.frames[len(r.frames)-1].source
	switch name, args := toks[0].Sym.String(), toks[1:]; name {
	case "once":
		r.once[source.file.sum] = append(r.once[source.file.sum], source.Path)
	case "push_macro", "pop_macro":
		if len(args) != 3 || args[1].Kind != String {
			return
		}
		sym := Intern(strings.Trim(args[1].Sym.String(), `"`))
		if stack := r.pushed[sym]; name == "push_macro" {
			r.pushed[sym] = append(stack, r.lookup(sym))
		} else if n := len(stack) - 1; n >= 0 {
			r.bind(sym, stack[n])
			r.pushed[sym] = stack[:n]
		}
	case "pack":
		r.pack(args)
	case "GCC":
		// The compiler's own headers switch targets a hundred times, and declare the same either way.
		if len(args) > 0 && !source.System {
			r.targetPragma(args[0], args[1:])
		}
	case "weak":
		if len(args) > 0 {
			r.out.Weak = append(r.out.Weak, args[0].Sym)
		}
	}
}

// seenOnce reports whether source, under any of its names, has said #pragma once.
func (r *run) seenOnce(source *Source) bool {
	return slices.ContainsFunc(r.once[source.file.sum], func(path string) bool {
		if path == source.Path {
			return true
		}
		a, errA := os.Stat(path)
		b, errB := os.Stat(source.Path)
		return errA == nil && errB == nil && (os.SameFile(a, b) || a.ModTime().Unix() == b.ModTime().Unix())
	})
}

// A pushedPack is an entry in the stack of #pragma pack.
type pushedPack struct {
	align int64
	name  Sym // 0 if it has none
}

func (r *run) pack(args []Token) {
	align := r.out.PackAt(len(r.out.Tokens))
	if len(args) == 2 {
		align = 0
	}
	var name Sym
	for _, arg := range args[min(2, len(args)):] {
		if arg.Kind == Ident {
			name = arg.Sym
		}
	}
	for _, arg := range args {
		switch {
		case arg.Sym.String() == "push":
			r.packs = append(r.packs, pushedPack{align, name})
		case arg.Sym.String() == "pop" && len(r.packs) > 0:
			align = r.popPack(name)
		case arg.Kind == Number:
			if literal, ok := ParseInt(arg.Sym.String()); ok && literal.Value <= 16 {
				align = int64(literal.Value)
			}
		}
	}
	r.out.packs = append(r.out.packs, packing{len(r.out.Tokens), align})
}

// popPack pops up to the last entry of that name. Without one it pops the top, as gcc does.
func (r *run) popPack(name Sym) int64 {
	n := len(r.packs) - 1
	for i := n; i >= 0 && name != 0; i-- {
		if r.spend(Token{At: maxTokens}, 1); r.packs[i].name == name {
			n = i
			break
		}
	}
	align := r.packs[n].align
	r.packs = r.packs[:n]
	return align
}
