package sat

const (
	activityGrowth = 1 / 0.95
	activityLimit  = 1e100 // rescale well before float64 overflows
)

// activityHeap orders variables by how recently they took part in conflicts. Most never
// do. Those stay out of the heap and follow in their own order, in which the inputs of
// a gate come before it.
type activityHeap struct {
	heap     []int32
	position []int32 // by variable; -1 if absent
	activity []float64
	step     float64
	next     int32 // no idle variable below it is unassigned
}

func (h *activityHeap) reset() {
	h.heap, h.position, h.activity, h.step = h.heap[:0], h.position[:0], h.activity[:0], 0
	h.next = 0
}

func (h *activityHeap) addVariable() {
	h.position = append(h.position, -1)
	h.activity = append(h.activity, 0)
	h.next = min(h.next, int32(len(h.position)-1))
}

func (h *activityHeap) insert(v int32) {
	if h.activity[v] == 0 {
		h.next = min(h.next, v)
	} else if h.position[v] < 0 {
		h.heap = append(h.heap, v)
		h.up(v, int32(len(h.heap)-1))
	}
}

func (h *activityHeap) bump(v int32) {
	h.step = max(h.step, 1)
	if h.activity[v] += h.step; h.activity[v] > activityLimit {
		for i := range h.activity {
			if h.activity[i] > 0 { // it must not fall back to 0, which means idle
				h.activity[i] = h.activity[i]/activityLimit + 1/activityLimit
			}
		}
		h.step /= activityLimit
	}
	if at := h.position[v]; at >= 0 {
		h.up(v, at)
	}
}

func (h *activityHeap) decay() { h.step *= activityGrowth }

func (h *activityHeap) place(v, at int32) { h.heap[at], h.position[v] = v, at }

func (h *activityHeap) up(v, at int32) {
	for at > 0 {
		parent := (at - 1) / 2
		if h.activity[h.heap[parent]] >= h.activity[v] {
			break
		}
		h.place(h.heap[parent], at)
		at = parent
	}
	h.place(v, at)
}

func (h *activityHeap) pop() (int32, bool) {
	n := int32(len(h.heap)) - 1
	if n < 0 {
		h.next++
		return h.next - 1, int(h.next) <= len(h.position)
	}
	top, last := h.heap[0], h.heap[n]
	h.heap = h.heap[:n]
	h.position[top] = -1
	if n == 0 {
		return top, true
	}
	at := int32(0)
	for child := int32(1); child < n; child = 2*at + 1 {
		if child+1 < n && h.activity[h.heap[child+1]] > h.activity[h.heap[child]] {
			child++
		}
		if h.activity[h.heap[child]] <= h.activity[last] {
			break
		}
		h.place(h.heap[child], at)
		at = child
	}
	h.place(last, at)
	return top, true
}
