package guards

// A skeleton assigns truth values to the Boolean nodes of a Builder. It is a CDCL solver
// that works on the graph itself: nothing is encoded, and a conjunction takes part only
// once a query has reached it. What it learns holds for all later queries.
type skeleton struct {
	b        *Builder
	vertices []vertex // by node
	links    []link   // the lists of users; 0 ends one
	linked   []int32  // the nodes to take out of those lists after a query
	clauses  []Guard  // each is a header and then its literals; 0 is no clause

	trail      []Guard // the guards that are true, in the order of assignment
	propagated int     // how much of the trail
	levels     []level
	conflict   []Guard // true guards that cannot all be so
	learnt     []Guard
	conflicts  int32
	work       int

	frontier
}

// A vertex is what the search knows of one node.
type vertex struct {
	value, phase int8 // of the node's guard, now and when it last had one: 1 for true, -1 for false
	linked       bool
	relevant     bool
	followed     bool // it is among the chosen
	seen         bool
	level        int32
	why          reason   // for a term, its first guard is the equality with a constant that was last true
	users        int32    // the linked conjunctions over a guard, or comparisons of a term
	watches      [2]int32 // by sign: the clauses to visit when that guard becomes false
	activity     int32    // the last conflict that it had a part in
}

// A reason is a clause, or up to two true guards. A decision has neither.
type reason struct {
	clause int32
	guards [2]Guard
}

type link struct{ user, next int32 }

// A level is one decision, with the lengths that the lists had before it.
type level struct{ trail, relevant, atoms, chosen int }

// A clause starts with its length, and the next clause on the list of each of its first two literals.
const clauseHeader = 3

// maxKeptLiterals bounds the clauses that one query leaves to the next, which has to keep them all up to date.
const maxKeptLiterals = 20_000

func (k *skeleton) reset() {
	clear(k.vertices)
	k.vertices, k.linked, k.trail, k.levels = k.vertices[:0], k.linked[:0], k.trail[:0], k.levels[:0]
	k.links, k.clauses = append(k.links[:0], link{}), append(k.clauses[:0], 0)
	k.propagated, k.conflicts, k.work = 0, 0, 0
	k.frontier.reset()
}

// begin forgets all about the last query but what was learnt.
func (k *skeleton) begin() {
	k.backtrack(0)
	for _, node := range k.linked {
		k.vertices[node].linked, k.vertices[node].users = false, 0
	}
	k.linked, k.links, k.open = k.linked[:0], k.links[:1], k.open[:0]
	k.vertices = grown(k.vertices, k.b.Len())
	if len(k.clauses) > maxKeptLiterals {
		k.forgetClauses()
	}
}

func (k *skeleton) forgetClauses() {
	for clause := int32(1); int(clause) < len(k.clauses); clause += clauseHeader + int32(k.clauses[clause]) {
		for _, g := range k.literals(clause)[:2] {
			k.vertices[g>>1].watches = [2]int32{}
		}
	}
	k.clauses = k.clauses[:1]
}

// truth returns 1 if g is true, -1 if it is false, and otherwise 0.
func (k *skeleton) truth(g Guard) int8 { return k.vertices[g>>1].value * sign(g) }

func sign(g Guard) int8 { return 1 - 2*int8(g&1) }

func (k *skeleton) assign(g Guard, why reason) {
	v := &k.vertices[g>>1]
	v.value, v.phase, v.level, v.why = sign(g), sign(g), int32(len(k.levels)), why
	k.trail = append(k.trail, g)
}

func (k *skeleton) decide(g Guard) {
	k.levels = append(k.levels, level{len(k.trail), len(k.relevant), len(k.atoms), len(k.chosen)})
	if k.truth(g) == 0 {
		k.assign(g, reason{})
	}
}

func (k *skeleton) backtrack(to int) {
	if len(k.levels) <= to {
		return
	}
	l := k.levels[to]
	kept := k.trail[:l.trail]
	for _, g := range k.trail[l.trail:] {
		if v := &k.vertices[g>>1]; int(v.level) <= to { // it was learnt later than it follows
			kept = append(kept, g)
		} else {
			v.value = 0
		}
	}
	k.trail, k.levels, k.propagated = kept, k.levels[:to], l.trail
	k.reopen(l)
}

// imply makes g true because x and y are, and reports whether it can be. Y may be False, for none.
func (k *skeleton) imply(g, x, y Guard) bool {
	switch k.truth(g) {
	case 0:
		k.assign(g, reason{guards: [2]Guard{x, y}})
	case -1:
		if k.conflict = append(k.conflict[:0], g.Not(), x); y != False {
			k.conflict = append(k.conflict, y)
		}
		return false
	}
	return true
}

// propagate draws the consequences of the trail. It returns false at a conflict.
func (k *skeleton) propagate() bool {
	for k.propagated < len(k.trail) {
		g := k.trail[k.propagated]
		k.propagated++
		k.work++
		n, v := &k.b.nodes[g>>1], &k.vertices[g>>1]
		if n.Op != Both {
			if !k.exclude(g) {
				return false
			}
		} else if k.link(g.Index(), n.G.Index(), n.H.Index()); !k.settle(g.Index()) {
			return false
		}
		for l := v.users; l != 0; l = k.links[l].next {
			if !k.settle(k.links[l].user) {
				return false
			}
		}
		if v.watches[g&1^1] != 0 && !k.visitClauses(g.Not()) {
			return false
		}
	}
	return true
}

// link lists a node among the users of its operands, once in a query.
func (k *skeleton) link(user int32, operands ...int32) {
	if k.vertices[user].linked {
		return
	}
	k.vertices[user].linked, k.linked = true, append(k.linked, user)
	for _, operand := range operands {
		v := &k.vertices[operand]
		if v.users == 0 {
			k.linked = append(k.linked, operand)
		}
		k.links = append(k.links, link{user, v.users})
		v.users = int32(len(k.links) - 1)
	}
}

// settle makes a conjunction and its operands agree.
func (k *skeleton) settle(node int32) bool {
	n, both := &k.b.nodes[node], Guard(node)<<1
	switch g, h, whole := k.truth(n.G), k.truth(n.H), k.vertices[node].value; {
	case g < 0:
		return whole < 0 || k.imply(both.Not(), n.G.Not(), False)
	case h < 0:
		return whole < 0 || k.imply(both.Not(), n.H.Not(), False)
	case g > 0 && h > 0:
		return whole > 0 || k.imply(both, n.G, n.H)
	case whole > 0:
		return k.imply(n.H, both, False) && k.imply(n.G, both, False)
	case whole < 0 && g > 0:
		return k.imply(n.H.Not(), both.Not(), n.G)
	case whole < 0 && h > 0:
		return k.imply(n.G.Not(), both.Not(), n.H)
	}
	return true
}

// exclude makes false what a true comparison with a constant rules out: "x == 1" does "x < 0".
func (k *skeleton) exclude(g Guard) bool {
	const maxSiblings = 48 // the cases of a huge switch would cost their square
	subject, values := k.b.arcOf(g)
	if subject == 0 {
		return true
	}
	// However many they are, one comparison says whether another case has been taken.
	if taken := &k.vertices[subject].why.guards[0]; *taken != False && *taken != g && k.truth(*taken) > 0 {
		if _, its := k.b.arcOf(*taken); !values.meets(its) {
			return k.imply(g.Not(), *taken, False)
		}
	} else if !g.Negated() && k.b.nodes[g>>1].Op == Eq {
		*taken = g
	}
	for l, left := k.vertices[subject].users, maxSiblings; l != 0 && left > 0; l, left = k.links[l].next, left-1 {
		other := Guard(k.links[l].user) << 1
		_, others := k.b.arcOf(other)
		if !values.meets(others) && !k.imply(other.Not(), g, False) || !values.meets(others.rest()) && !k.imply(other, g, False) {
			return false
		}
	}
	k.link(g.Index(), int32(subject))
	return true
}

func (k *skeleton) literals(clause int32) []Guard {
	return k.clauses[clause+clauseHeader:][:k.clauses[clause]]
}

// attach adds a clause that watches its first two literals.
func (k *skeleton) attach(literals []Guard) int32 {
	clause := int32(len(k.clauses))
	k.clauses = append(append(k.clauses, Guard(len(literals)), 0, 0), literals...)
	k.watch(clause, 0)
	k.watch(clause, 1)
	return clause
}

func (k *skeleton) watch(clause, i int32) {
	g := k.clauses[clause+clauseHeader+i]
	head := &k.vertices[g>>1].watches[g&1]
	k.clauses[clause+1+i], *head = Guard(*head), clause
}

// visitClauses finds another literal to watch, or a consequence, for the clauses that watch a false one.
func (k *skeleton) visitClauses(falsified Guard) bool {
	head := &k.vertices[falsified>>1].watches[falsified&1]
	clause, ok := *head, true
	for *head = 0; clause != 0; k.work++ {
		literals, next := k.literals(clause), k.clauses[clause+1:]
		if literals[0] == falsified {
			literals[0], literals[1], next[0], next[1] = literals[1], falsified, next[1], next[0]
		}
		following := int32(next[1])
		if ok && k.truth(literals[0]) <= 0 && !k.findWatch(literals) {
			if ok = k.truth(literals[0]) == 0; ok {
				k.assign(literals[0], reason{clause: clause})
			} else {
				k.conflict = appendDenied(k.conflict[:0], literals)
			}
		}
		k.watch(clause, 1)
		clause = following
	}
	return ok
}

func (k *skeleton) findWatch(literals []Guard) bool {
	for i := 2; i < len(literals); i++ {
		if k.truth(literals[i]) >= 0 {
			literals[1], literals[i] = literals[i], literals[1]
			return true
		}
	}
	return false
}

func appendDenied(to, literals []Guard) []Guard {
	for _, g := range literals {
		to = append(to, g.Not())
	}
	return to
}
