package guards

import "slices"

// farJump is how many decisions a conflict may undo.
const farJump = 100

// learn adds the first-UIP clause of the conflict, and jumps back to where it asserts.
// It returns false if the conflict follows from the query, which is the first decision.
func (k *skeleton) learn() bool {
	k.conflicts++
	top := 0
	for _, g := range k.conflict {
		top = max(top, int(k.vertices[g>>1].level))
	}
	if top <= 1 {
		return false
	}
	k.backtrack(top)
	k.resolve()
	k.minimise()
	level, why := int32(0), reason{}
	if len(k.learnt) > 1 {
		k.latestFirst(k.learnt[1:])
		level, why = k.vertices[k.learnt[1]>>1].level, reason{clause: k.attach(k.learnt)}
	}
	// The decisions of a far jump are about other parts of a long function, and
	// making them again at each conflict would cost their square. So they stay.
	if top-int(level) > farJump {
		k.backtrack(top - 1)
	} else {
		k.backtrack(max(int(level), 1))
	}
	k.assign(k.learnt[0], why)
	k.vertices[k.learnt[0]>>1].level = level
	return true
}

// remember keeps the conflict as a clause, for one that was costly to find.
func (k *skeleton) remember() {
	if len(k.conflict) > 1 {
		k.learnt = appendDenied(k.learnt[:0], k.conflict)
		k.latestFirst(k.learnt)
		k.latestFirst(k.learnt[1:])
		k.attach(k.learnt)
	}
}

func (k *skeleton) latestFirst(literals []Guard) {
	for i, g := range literals {
		if k.vertices[g>>1].level > k.vertices[literals[0]>>1].level {
			literals[0], literals[i] = g, literals[0]
		}
	}
}

// causes returns guards on the nodes that implied a node's value. False stands for none.
func (k *skeleton) causes(v *vertex) []Guard {
	if v.why.clause != 0 {
		return k.literals(v.why.clause)[1:]
	}
	return v.why.guards[:]
}

// resolve leaves the nodes of the learnt clause, but for the first, marked as seen.
func (k *skeleton) resolve() {
	k.learnt = append(k.learnt[:0], False)
	for causes, open, at := k.conflict, 0, len(k.trail); ; {
		for _, g := range causes {
			v := &k.vertices[g>>1]
			if g == False || v.seen || v.level == 0 {
				continue
			}
			if v.seen, v.activity = true, k.conflicts; int(v.level) == len(k.levels) {
				open++
			} else {
				k.learnt = append(k.learnt, g&^1|truth(v.value > 0))
			}
		}
		k.work += len(causes)
		for at--; !k.vertices[k.trail[at]>>1].seen || int(k.vertices[k.trail[at]>>1].level) < len(k.levels); {
			at--
		}
		v := &k.vertices[k.trail[at]>>1]
		if v.seen, open = false, open-1; open == 0 {
			k.learnt[0] = k.trail[at].Not()
			return
		}
		causes = k.causes(v)
	}
}

// minimise drops the literals whose causes lie within the clause, and clears the marks.
func (k *skeleton) minimise() {
	k.conflict = append(k.conflict[:0], k.learnt[1:]...)
	k.learnt = k.learnt[:1]
	for _, g := range k.conflict {
		v := &k.vertices[g>>1]
		if v.why == (reason{}) || slices.ContainsFunc(k.causes(v), func(cause Guard) bool {
			return cause != False && !k.vertices[cause>>1].seen && k.vertices[cause>>1].level > 0
		}) {
			k.learnt = append(k.learnt, g)
		}
	}
	for _, g := range k.conflict {
		k.vertices[g>>1].seen = false
	}
}
