package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const modulePath = "github.com/saturnish/saturnish"

func TestExportedGoNames(t *testing.T) {
	packages := publicPackages(t)
	a := api{aliases: map[string]string{}}
	var objects []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				objects = append(objects, o)
				a.noteAlias(o)
			}
		}
	}
	for _, o := range objects {
		a.describe(o)
	}
	wantReleasedFacts(t, "api.txt", a.facts)
}

// publicPackages returns the packages that another module can import.
func publicPackages(t *testing.T) []*types.Package {
	t.Helper()
	const format = `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`
	compiled := map[string]string{}
	for line := range strings.Lines(string(goCommand(t, "list", "-buildvcs=false", "-export", "-f", format, "./..."))) {
		if path, file, ok := strings.Cut(strings.TrimSpace(line), " "); ok && !strings.Contains(path, "/internal/") {
			compiled[path] = file
		}
	}
	from := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var packages []*types.Package
	for _, path := range slices.Sorted(maps.Keys(compiled)) {
		p, err := from.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

// An api lists what a program can rely on, one fact a line.
type api struct {
	facts   []string
	aliases map[string]string // the public name of each internal type that has one
}

func (a *api) add(format string, args ...any) {
	a.facts = append(a.facts, fmt.Sprintf(format, args...))
}

// noteAlias lets a public type move to an internal package, if an alias stays behind.
func (a *api) noteAlias(o types.Object) {
	if name, ok := o.(*types.TypeName); ok && name.IsAlias() {
		a.aliases[types.Unalias(o.Type()).String()] = o.Pkg().Path() + "." + o.Name()
	}
}

func (a *api) describe(o types.Object) {
	name := o.Pkg().Name() + "." + o.Name()
	switch o := o.(type) {
	case *types.Const:
		a.add("%s const %s = %s", name, a.spell(o.Type()), o.Val().ExactString())
	case *types.Var:
		a.add("%s var %s", name, a.spell(o.Type()))
	case *types.Func:
		a.add("%s %s", name, a.spell(o.Type()))
	case *types.TypeName:
		a.describeType(name, o.Type())
	}
}

func (a *api) describeType(name string, t types.Type) {
	if _, isStruct := t.Underlying().(*types.Struct); isStruct {
		a.add("%s type struct", name)
	} else {
		a.add("%s type %s", name, a.spell(t.Underlying()))
	}
	fields := fieldNames(t)
	for _, field := range fields {
		if v, _, _ := types.LookupFieldOrMethod(t, true, nil, field); v != nil {
			a.add("%s.%s field %s", name, field, a.spell(v.Type()))
		}
	}
	if len(fields) > 0 && types.Comparable(t) {
		a.add("%s is comparable", name)
	}
	for receiver, set := range map[string]types.Type{name: t, "(*" + name + ")": types.NewPointer(t)} {
		for method := range types.NewMethodSet(set).Methods() {
			if m := method.Obj(); m.Exported() {
				a.add("%s.%s %s", receiver, m.Name(), a.spell(m.Type()))
			}
		}
	}
}

// fieldNames lists the exported fields of a struct, with those of the structs that it embeds.
func fieldNames(t types.Type) []string {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	var names []string
	if s, ok := t.Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			if field.Exported() {
				names = append(names, field.Name())
			}
			if field.Embedded() {
				names = append(names, fieldNames(field.Type())...)
			}
		}
	}
	return names
}

var internalType = regexp.MustCompile(regexp.QuoteMeta(modulePath) + `[\w/]*/internal/[\w/]+\.\w+`)

// spell writes a type without what may change: the names of parameters, and of internal types.
func (a *api) spell(t types.Type) string {
	text := internalType.ReplaceAllStringFunc(withoutParameterNames(t).String(), func(name string) string {
		if public, ok := a.aliases[name]; ok {
			return public
		}
		return "internal"
	})
	return strings.NewReplacer(modulePath+"/", "", modulePath, "saturnish").Replace(text)
}

func withoutParameterNames(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok || signature.TypeParams() != nil {
		return t
	}
	unnamed := func(list *types.Tuple) *types.Tuple {
		var all []*types.Var
		for v := range list.Variables() {
			all = append(all, types.NewParam(token.NoPos, nil, "", withoutParameterNames(v.Type())))
		}
		return types.NewTuple(all...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
