package checkers_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// A mistake is a way to get ownership wrong.
type mistake string

const (
	forgottenMember  mistake = "forgotten member"
	forgottenSelf    mistake = "struct not freed"
	overwritten      mistake = "overwrite"
	failedRealloc    mistake = "failed realloc"
	unlinked         mistake = "unlink"
	unconsumed       mistake = "unconsumed argument"
	extraReference   mistake = "extra reference"
	missingReference mistake = "missing reference"
	useAfterDrop     mistake = "use after last drop"
	dangling         mistake = "dangling member"
)

// A site is the nth place in a library where one kind of mistake can be made.
type site struct {
	kind mistake
	n    int
}

// A library is a generated struct with its operations, and no function that shows its whole life.
// Its global names all start with lib_, so that many libraries can be renamed into one program.
type library struct {
	generated // for its choices alone

	planted site // zero for a correct library
	sites   map[mistake]int
	slipped bool   // the function being written has the mistake
	faulty  string // the function that has it

	types, heads, functions []string
	// What each feature adds to struct lib_obj, to its constructor and destructor, and to the driver.
	members, blanks, births, calls []string
	deaths                         []func() string

	free, end string // the releaser, and the verb in the names of destructors
}

// generateLibraries returns a correct library, and the same with one mistake.
func generateLibraries(seed uint64) (correct, wrong *library) {
	correct = generateLibrary(seed, site{})
	kinds := slices.Sorted(maps.Keys(correct.sites))
	random := rand.New(rand.NewPCG(seed, 1))
	kind := kinds[random.IntN(len(kinds))]
	return correct, generateLibrary(seed, site{kind, random.IntN(correct.sites[kind])})
}

func generateLibrary(seed uint64, planted site) *library {
	l := &library{planted: planted, sites: map[mistake]int{}}
	l.random = rand.New(rand.NewPCG(seed, 0))
	l.free, l.end = l.pick("free", "free", "lib_put"), l.pick("free", "destroy", "end")
	if l.free != "free" {
		l.define("void lib_put(void *p)", l.pick("free(p);", "if (p) free(p);"))
	}
	for _, name := range []string{"name", "path", "note"}[:1+l.random.IntN(3)] {
		l.owned(name)
	}
	for _, feature := range []func(){l.borrowed, l.list, l.counted, l.buffer} {
		if l.chance(60) {
			feature()
		}
	}
	l.constructor()
	l.destructor()
	shuffle(l, l.members)
	shuffle(l, l.functions)
	shuffle(l, l.calls)
	return l
}

func shuffle[T any](l *library, list []T) {
	l.random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

// either marks a site. No random choice depends on its result, so a seed's libraries differ only there.
func (l *library) either(kind mistake, right, wrong string) string {
	here := site{kind, l.sites[kind]}
	l.sites[kind]++
	if here != l.planted {
		return right
	}
	l.slipped = true
	return wrong
}

// needed marks a statement that it is a mistake to leave out.
func (l *library) needed(kind mistake, statement string) string { return l.either(kind, statement, "") }

func (l *library) maybe(statement string) string { return l.pick(statement, "") }

func (l *library) release(pointer string) string {
	return l.pick("", "", "if ("+pointer+") ") + l.free + "(" + pointer + ");"
}

var definedName = regexp.MustCompile(`(\w+)\(`)

func (l *library) define(head string, body ...string) {
	if l.slipped {
		l.faulty, l.slipped = definedName.FindStringSubmatch(head)[1], false
	}
	l.heads = append(l.heads, head+";")
	l.functions = append(l.functions, head+" {\n\t"+strings.ReplaceAll(joinLines(body...), "\n", "\n\t")+"\n}")
}

func joinLines(lines ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return line == "" }), "\n")
}

func (l *library) call(statements ...string) { l.calls = append(l.calls, statements...) }

// member adds a pointer that starts as NULL.
func (l *library) member(typ, name string) {
	l.members = append(l.members, typ+" *"+name+";")
	l.blanks = append(l.blanks, "o->"+name+" = NULL;")
}

// owned adds a string that the struct owns.
func (l *library) owned(name string) {
	m := "o->" + name
	l.member("char", name)
	l.deaths = append(l.deaths, func() string { return l.needed(forgottenMember, l.release(m)) })
	born := l.chance(50)
	if born {
		l.births = append(l.births, m+" = strdup(text)")
	}
	if !born || l.chance(60) {
		l.setter(name, m)
	}
	if l.chance(40) {
		head := "void lib_clear_" + name + "(struct lib_obj *o)"
		l.define(head, l.maybe("if (!"+m+") return;"), l.needed(overwritten, l.release(m)), l.needed(dangling, m+" = NULL;"))
		l.call("lib_clear_" + name + "(o);")
	}
	if l.chance(25) {
		l.define("char *lib_take_"+name+"(struct lib_obj *o)", "char *taken = "+m+";", m+" = NULL;", "return taken;")
		l.call("{ char *taken = lib_take_" + name + "(o); free(taken); }")
	}
	if l.chance(25) {
		l.define("const char *lib_get_"+name+"(struct lib_obj *o)", l.maybe("if (!"+m+") "+m+` = strdup("none");`), "return "+m+";")
		l.call("lib_get_" + name + "(o);")
	}
}

func (l *library) setter(name, m string) {
	head, call := "int lib_set_"+name+"(struct lib_obj *o, const char *text)", "lib_set_"+name+`(o, "text");`
	switch l.random.IntN(4) {
	case 0:
		l.define(head, l.needed(overwritten, l.release(m)), m+" = strdup(text);", "return "+m+" ? 0 : -1;")
	case 1:
		l.define(head, "char *copy = strdup(text);", "if (!copy) return -1;", l.needed(overwritten, l.release(m)), m+" = copy;", "return 0;")
	case 2:
		l.define(head, "char *old = "+m+";", m+" = strdup(text);", "if (!"+m+") { "+m+" = old; return -1; }", l.needed(overwritten, l.release("old")), "return 0;")
	default:
		l.define("int lib_adopt_"+name+"(struct lib_obj *o, char *text, int mode)",
			l.refusal("mode == 1"), l.refusal("mode == 2"), l.needed(overwritten, l.release(m)), m+" = text;", "return 0;")
		call = `{ char *text = strdup("text"); if (text) lib_adopt_` + name + "(o, text, mode); }"
	}
	l.call(call)
}

// refusal is an early exit of a function that consumes its argument, text.
func (l *library) refusal(condition string) string {
	return joinLines("if ("+condition+") {", l.needed(unconsumed, l.free+"(text);"), "return -1;", "}")
}

// borrowed adds members that look like the others, and that nothing may release.
func (l *library) borrowed() {
	l.member(l.pick("char", "const char"), "label")
	l.define("void lib_set_label(struct lib_obj *o, char *label)", "o->label = label;")
	l.call(`lib_set_label(o, "label");`)
	if l.chance(50) {
		l.define("void lib_show_name(struct lib_obj *o)", "o->label = o->name;")
		l.call("lib_show_name(o);")
	}
	if l.chance(50) {
		l.member("struct lib_obj", "parent")
		l.define("struct lib_obj *lib_child(struct lib_obj *parent)", `struct lib_obj *o = lib_new("child");`, "if (o) o->parent = parent;", "return o;")
		l.call("{ struct lib_obj *child = lib_child(o); if (child) lib_" + l.end + "(child); }")
	}
}

// list adds a linked list, whose nodes may own a string.
func (l *library) list() {
	l.member("struct lib_node", "head")
	fields := []string{"int key;", "struct lib_node *next;"}
	dispose := l.free + "(n);"
	hasText := l.chance(60)
	if hasText {
		fields = append(fields, "char *text;")
		dispose = l.free + "(n->text); " + dispose
		if l.chance(60) {
			l.define(l.maybe("static ")+"void lib_node_"+l.end+"(struct lib_node *n)", l.needed(forgottenMember, l.release("n->text")), l.needed(forgottenSelf, l.free+"(n);"))
			dispose = "lib_node_" + l.end + "(n);"
		}
	}
	shuffle(l, fields)
	l.types = append(l.types, "struct lib_node { "+strings.Join(fields, " ")+" };")
	l.push(hasText)
	l.unlinkers(dispose)

	drain := l.pick(
		"while (o->head) {\nstruct lib_node *n = o->head;\no->head = n->next;\n"+dispose+"\n}",
		"for (struct lib_node *n = o->head, *next; n; n = next) {\nnext = n->next;\n"+dispose+"\n}")
	if l.chance(40) {
		l.define("void lib_drain(struct lib_obj *o)", l.needed(overwritten, drain), "o->head = NULL;")
		l.call("lib_drain(o);")
		drain = l.pick(drain, "lib_drain(o);")
	}
	l.deaths = append(l.deaths, func() string { return l.needed(forgottenMember, drain) })
}

func (l *library) push(hasText bool) {
	const allocate = "struct lib_node *n = malloc(sizeof *n);"
	link := l.pick(
		"n->next = o->head;\no->head = n;",
		"struct lib_node **link = &o->head;\nwhile (*link) link = &(*link)->next;\nn->next = NULL;\n*link = n;")
	call := "lib_push(o, %d);"
	switch {
	case !hasText:
		l.define("int lib_push(struct lib_obj *o, int key)", allocate, "if (!n) return -1;", "n->key = key;", link, "return 0;")
	case l.chance(50):
		l.define("int lib_push(struct lib_obj *o, int key)", allocate, "if (!n) return -1;", `n->text = strdup("text");`,
			"if (!n->text) { "+l.free+"(n); return -1; }", "n->key = key;", link, "return 0;")
	default:
		l.define("int lib_push(struct lib_obj *o, int key, char *text)", l.refusal("key > 2"), allocate, l.refusal("!n"),
			"n->key = key;", "n->text = text;", link, "return 0;")
		call = `{ char *text = strdup("text"); if (text) lib_push(o, %d, text); }`
	}
	for key := range 4 {
		l.call(fmt.Sprintf(call, key))
	}
}

func (l *library) unlinkers(dispose string) {
	if l.chance(60) {
		l.define("int lib_pop(struct lib_obj *o)", "struct lib_node *n = o->head;", "if (!n) return -1;", "int key = n->key;",
			l.needed(dangling, "o->head = n->next;"), l.needed(unlinked, dispose), "return key;")
		l.call("lib_pop(o);")
	}
	const head = "void lib_remove(struct lib_obj *o, int key)"
	switch l.random.IntN(4) {
	case 0:
		return
	case 1:
		l.define(head, "struct lib_node **link = &o->head, *n;", "while ((n = *link)) {", "if (n->key != key) { link = &n->next; continue; }",
			"*link = n->next;", l.needed(unlinked, dispose), l.maybe("return;"), "}")
	case 2:
		l.define(head, "for (struct lib_node *n = o->head, *prev = NULL; n; prev = n, n = n->next) {", "if (n->key != key) continue;",
			"if (prev) prev->next = n->next;", "else o->head = n->next;", l.needed(unlinked, dispose), "break;", "}")
	default:
		l.define("static struct lib_node *lib_unlink(struct lib_obj *o, int key)", "struct lib_node **link = &o->head, *n;",
			"while ((n = *link) && n->key != key) link = &n->next;", "if (n) *link = n->next;", "return n;")
		l.define(head, "struct lib_node *n = lib_unlink(o, key);", "if (!n) return;", l.needed(unlinked, dispose))
	}
	l.call("lib_remove(o, mode);")
}

// counted adds a member that holds one reference to a struct with a count.
func (l *library) counted() {
	l.types = append(l.types, "struct lib_shared { "+l.pick("int refs, id; char *data;", "char *data; int id; unsigned refs;")+" };")
	l.member("struct lib_shared", "shared")
	l.define("struct lib_shared *lib_shared_new(int id)", "struct lib_shared *s = malloc(sizeof *s);", "if (!s) return NULL;",
		"s->refs = 1;", "s->id = id;", `s->data = strdup("data");`, "return s;")
	up, down := l.pick("s->refs++;", "s->refs += 1;"), "--s->refs"
	if l.chance(30) {
		up, down = "__atomic_fetch_add(&s->refs, 1, __ATOMIC_RELAXED);", "__atomic_sub_fetch(&s->refs, 1, __ATOMIC_ACQ_REL)"
	}
	retain := l.pick("lib_retain(s);", "lib_retain(s);", up)
	if l.chance(50) {
		l.define("void lib_retain(struct lib_shared *s)", up)
	} else {
		l.define("struct lib_shared *lib_retain(struct lib_shared *s)", up, "return s;")
	}
	last := joinLines(l.needed(forgottenMember, l.release("s->data")), l.needed(forgottenSelf, l.free+"(s);"))
	l.define("void lib_drop(struct lib_shared *s)", "if (!s) return;", l.pick("if ("+down+" > 0) return;\n"+last, "if ("+down+" == 0) {\n"+last+"\n}"))
	l.deaths = append(l.deaths, func() string { return l.needed(forgottenMember, l.maybe("if (o->shared) ")+"lib_drop(o->shared);") })

	l.define("void lib_share(struct lib_obj *o, struct lib_shared *s)", l.needed(missingReference, retain), l.needed(overwritten, "lib_drop(o->shared);"), "o->shared = s;")
	l.call("{ struct lib_shared *s = lib_shared_new(0); if (s) lib_share(o, s); lib_drop(s); }")
	l.holders(retain)
}

// holders adds functions that hold a reference of their own for a while.
func (l *library) holders(retain string) {
	if l.chance(60) {
		keep := l.pick("lib_share(o, s);\nlib_drop(s);", "lib_drop(o->shared);\no->shared = s;")
		l.define("int lib_renew(struct lib_obj *o, int id)", "struct lib_shared *s = lib_shared_new(id);", "if (!s) return -1;",
			l.either(extraReference, "", retain), keep, "return 0;")
		l.call("lib_renew(o, 1);")
	}
	if l.chance(50) {
		l.define("int lib_visit(struct lib_obj *o, int mode)", "struct lib_shared *s = o->shared;", "if (!s) return 0;", l.needed(missingReference, retain),
			"if (mode == 1) {", l.needed(extraReference, "lib_drop(s);"), "return -1;", "}", "int id = s->id;", "lib_drop(s);", "return id;")
		l.call("lib_visit(o, mode);")
	}
	if l.chance(60) {
		const read, drop = "int id = s->id;", "lib_drop(s);"
		body := []string{"int lib_unshare(struct lib_obj *o)", "struct lib_shared *s = o->shared;", "if (!s) return 0;", "o->shared = NULL;"}
		if l.chance(30) {
			body = []string{body[0], "struct lib_shared *s = lib_shared_new(2);", "if (!s) return 0;"}
		}
		l.define(body[0], append(body[1:], l.either(useAfterDrop, joinLines(read, drop), joinLines(drop, read)), "return id;")...)
		l.call("lib_unshare(o);")
	}
}

// buffer adds an embedded struct whose block grows.
func (l *library) buffer() {
	l.types = append(l.types, "struct lib_buf { char *bytes; size_t used; };")
	l.members = append(l.members, "struct lib_buf log;")
	l.blanks = append(l.blanks, "o->log.bytes = NULL;", "o->log.used = 0;")
	const grow = "realloc(buf->bytes, buf->used + 1);"
	l.define("int lib_buf_add(struct lib_buf *buf, char c)",
		l.either(failedRealloc, "char *bytes = "+grow+"\nif (!bytes) return -1;\nbuf->bytes = bytes;", "buf->bytes = "+grow+"\nif (!buf->bytes) return -1;"),
		"buf->bytes[buf->used++] = c;", "return 0;")
	l.define("int lib_log(struct lib_obj *o, char c)", "return lib_buf_add(&o->log, c);")
	l.call("lib_log(o, 'c');")
	empty := l.release("o->log.bytes")
	if l.chance(60) {
		l.define("void lib_buf_fini(struct lib_buf *buf)", l.needed(forgottenMember, l.release("buf->bytes")),
			l.pick("buf->bytes = NULL;\nbuf->used = 0;", "memset(buf, 0, sizeof *buf);"))
		empty = "lib_buf_fini(&o->log);"
	}
	l.deaths = append(l.deaths, func() string { return l.needed(forgottenMember, empty) })
}

func (l *library) constructor() {
	const allocate, check = "struct lib_obj *o = malloc(sizeof *o);", "if (!o) return NULL;"
	body := []string{l.pick(
		joinLines("struct lib_obj *o = calloc(1, sizeof *o);", check),
		joinLines(allocate, check, "memset(o, 0, sizeof *o);"),
		joinLines(allocate, check, joinLines(l.blanks...)))}
	undo, jump := "lib_"+l.end+"(o); return NULL;", l.chance(50) && len(l.births) > 0
	for _, birth := range l.births {
		if jump {
			body = append(body, "if (!("+birth+")) goto fail;")
		} else {
			body = append(body, "if (!("+birth+")) { "+undo+" }")
		}
	}
	if body = append(body, "return o;"); jump {
		body = append(body, "fail:", undo)
	}
	l.define("struct lib_obj *lib_new(const char *text)", body...)
}

func (l *library) destructor() {
	shuffle(l, l.deaths)
	var body []string
	for _, death := range l.deaths {
		body = append(body, death())
	}
	if l.chance(25) {
		l.define("static void lib_fini(struct lib_obj *o)", body...)
		body = []string{"lib_fini(o);"}
	}
	l.define("void lib_"+l.end+"(struct lib_obj *o)", l.maybe("if (!o) return;"), joinLines(body...), l.needed(forgottenSelf, l.free+"(o);"))
}

// source is all that saturnish sees.
func (l *library) source() string {
	return joinLines("#include <stdlib.h>", "#include <string.h>", joinLines(l.types...),
		"struct lib_obj { "+strings.Join(l.members, " ")+" };", strings.Join(l.heads, " "), joinLines(l.functions...)) + "\n"
}

var dereference = regexp.MustCompile(`(\w+|\(\*\w+\))->`)

// probed is the library with its driver, lib_life, for testdata/oracle/library.h to run.
func (l *library) probed() string {
	life := []string{"static int lib_life(unsigned a, unsigned b) {", "unsigned dice = 4 * a + b;", `struct lib_obj *o = lib_new("text");`,
		"if (!o) return finish();", "for (int mode = 0; mode < 3; mode++) {"}
	for _, call := range l.calls {
		life = append(life, "if (wanted(&dice)) for (int i = 0; i < 2; i++) "+call) // twice, so that a setter meets its own value
	}
	return "#line 1\n" + dereference.ReplaceAllString(l.source(), "USE($1)->") + joinLines(append(life, "}", "lib_"+l.end+"(o);", "return finish();", "}\n")...)
}
