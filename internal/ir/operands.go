package ir

// Operands calls visit for each input of in, the arguments of a call included.
func (in *Instr) Operands(visit func(*Operand)) {
	if in.A.Kind != None {
		visit(&in.A)
	}
	if in.B.Kind != None {
		visit(&in.B)
	}
	if in.Call != nil {
		for i := range in.Call.Args {
			visit(&in.Call.Args[i].Value)
		}
	}
}
