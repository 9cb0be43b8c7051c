package guards

// The search does not give every node a value. It only justifies the query: a true
// conjunction needs both operands, a false one needs one, and a comparison needs the
// conditions that choose its operands. The nodes that this reaches are relevant.

// A frontier holds the relevant nodes, and those of them at which a choice is still to be made.
type frontier struct {
	relevant []int32
	atoms    []Guard  // the relevant comparisons, as they are true
	open     []uint64 // a heap of activity and node; those no longer relevant are skipped
	chosen   []int32  // the nodes that have left it
	stack    []int32
}

func (f *frontier) reset() {
	f.relevant, f.atoms, f.open, f.chosen = f.relevant[:0], f.atoms[:0], f.open[:0], f.chosen[:0]
}

// reopen takes back what became relevant, and the choices made, from a level on.
func (k *skeleton) reopen(l level) {
	for _, node := range k.relevant[l.relevant:] {
		k.vertices[node].relevant = false
	}
	for _, node := range k.chosen[l.chosen:] {
		if k.vertices[node].followed = false; k.vertices[node].relevant {
			k.push(node)
		}
	}
	k.relevant, k.atoms, k.chosen = k.relevant[:l.relevant], k.atoms[:l.atoms], k.chosen[:l.chosen]
}

// require makes a node relevant, with all that follows without a choice. A guard must have its value.
func (k *skeleton) require(node int32) {
	for k.stack = append(k.stack[:0], node); len(k.stack) > 0; {
		node, k.stack = k.stack[len(k.stack)-1], k.stack[:len(k.stack)-1]
		n, v := &k.b.nodes[node], &k.vertices[node]
		if v.relevant || n.Op <= Addr || v.value != 0 && v.level == 0 { // the last is so for any values
			continue
		}
		v.relevant, k.relevant = true, append(k.relevant, node)
		k.work++
		if n.Op > Both {
			k.atoms = append(k.atoms, Guard(node)<<1|truth(v.value < 0))
		}
		switch {
		case n.Op == Both && v.value > 0:
			k.stack = append(k.stack, n.G.Index(), n.H.Index())
		case n.Op == Both || n.Op == Ite:
			if !k.follow(n) {
				k.push(node)
			}
		case !k.b.uninterpreted(n):
			k.stack = append(k.stack, int32(n.X), int32(n.Y))
		}
	}
}

// follow stacks the operands that a false conjunction or a choice rests on, if the assignment tells which.
func (k *skeleton) follow(n *Node) bool {
	switch g := k.truth(n.G); {
	case n.Op == Ite && g > 0:
		k.stack = append(k.stack, n.G.Index(), int32(n.X))
	case n.Op == Ite && g < 0:
		k.stack = append(k.stack, n.G.Index(), int32(n.Y))
	case n.Op == Ite:
		return false
	case k.truth(n.H) < 0 && (g >= 0 || !k.vertices[n.G>>1].relevant):
		k.stack = append(k.stack, n.H.Index())
	case g < 0:
		k.stack = append(k.stack, n.G.Index())
	default:
		return false
	}
	return true
}

// advance makes the next choice, and reports whether there was one to make.
func (k *skeleton) advance() bool {
	for len(k.open) > 0 {
		node := int32(k.open[0])
		n := &k.b.nodes[node]
		if v := &k.vertices[node]; !v.relevant || v.followed || v.value > 0 { // it was pushed under choices since undone
			k.pop()
			continue
		}
		if k.stack = k.stack[:0]; !k.follow(n) {
			k.decide(k.choice(n)) // the node stays, and is followed once that has been propagated
			return true
		}
		k.pop()
		k.chosen, k.vertices[node].followed = append(k.chosen, node), true
		first, last := k.stack[0], k.stack[len(k.stack)-1]
		k.require(first)
		k.require(last)
	}
	return false
}

// choice returns the guard to try for a false conjunction or a choice. Between equals
// it takes the one nearer to the latest conflict, and then the older, which has less below it.
func (k *skeleton) choice(n *Node) Guard {
	first, second := n.G.Not(), n.H.Not()
	if n.Op == Ite {
		second = n.G
	}
	if p, q := k.promise(first), k.promise(second); q > p || q == p && k.vertices[second>>1].activity > k.vertices[first>>1].activity {
		return second
	}
	return first
}

// promise ranks guards by how likely they are to be true at little cost.
func (k *skeleton) promise(g Guard) int8 {
	if phase := k.vertices[g>>1].phase; phase != 0 {
		return 4 * phase * sign(g)
	}
	switch n := &k.b.nodes[g>>1]; {
	case n.Op == Both:
		return -sign(g)
	case n.Op == Eq && k.b.nodes[n.X].Traits&Pointer != 0:
		return -2 * sign(g) // pointers are distinct and not null, unless they have to be
	}
	return 2
}

// push puts first the nodes near the latest conflicts, and then the newest, since
// most contradictions lie among the last few conditions of a guard.
func (k *skeleton) push(node int32) {
	n := &k.b.nodes[node]
	key := uint64(max(k.vertices[node].activity, k.vertices[n.G>>1].activity, k.vertices[n.H>>1].activity))<<32 | uint64(node)
	at := len(k.open)
	k.work++
	for k.open = append(k.open, key); at > 0 && k.open[(at-1)/2] < key; at = (at - 1) / 2 {
		k.open[at] = k.open[(at-1)/2]
	}
	k.open[at] = key
}

func (f *frontier) pop() {
	last := len(f.open) - 1
	key, at := f.open[last], 0
	for child := 1; child < last; at, child = child, 2*child+1 {
		if child+1 < last && f.open[child+1] > f.open[child] {
			child++
		}
		if f.open[child] <= key {
			break
		}
		f.open[at] = f.open[child]
	}
	f.open[at] = key
	f.open = f.open[:last]
}
