package guards

import "testing"

// branches builds what a run of if statements leaves: a counter that each may raise,
// and the guard of the path that took no early exit.
func branches(b *Builder, n uint64) (counter Term, path Guard) {
	counter, path = b.Const(32, 0), True
	for i := range n {
		x := b.Var(32, 0, 0)
		taken := b.Compare(SLt, b.Const(32, i), x)
		counter = b.Ite(taken, b.Binary(Add, counter, b.Const(32, 1)), counter)
		path = b.And(path, b.And(taken, b.IsZero(b.Binary(And, x, b.Const(32, 4)))).Not())
	}
	return counter, path
}

func BenchmarkBuilder(b *testing.B) {
	builder := NewBuilder()
	b.ReportAllocs()
	for b.Loop() {
		builder.Reset()
		branches(builder, 200)
	}
}

func BenchmarkSolve(b *testing.B) {
	builder := NewBuilder()
	_, long := branches(builder, 200)
	counter, path := branches(builder, 8)
	x, y := builder.Var(32, 0, 0), builder.Var(32, 0, 0)
	counted := func(n uint64) Guard { return builder.And(path, builder.Compare(Eq, counter, builder.Const(32, n))) }
	for _, c := range []struct {
		name  string
		guard Guard
		want  Answer
	}{
		{"long path", long, Satisfiable},
		{"counter", counted(5), Satisfiable},
		{"arithmetic", builder.And(builder.Compare(ULt, x, y), builder.IsZero(builder.Binary(Xor, builder.Binary(Sub, y, x), builder.Const(32, 77)))), Satisfiable},
		{"order", builder.And(builder.And(long, builder.Compare(SLt, x, y)), builder.Compare(SLt, y, x)), Unsatisfiable},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := NewSolver(builder)
			b.ReportAllocs()
			for b.Loop() {
				s.Reset() // or the stored model would answer
				if got := s.Solve(c.guard); got != c.want {
					b.Fatalf("got %v, want %v", got, c.want)
				}
			}
		})
	}
}
