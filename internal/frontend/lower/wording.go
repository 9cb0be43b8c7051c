package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/ir"
)

// A bodyBranch is a branch whose test is written in a macro's body. The condition
// around it may turn out to be a use of that macro, which is what the programmer knows:
//
//	#define IS_OPEN(c) ((c)->fd >= 0 && (c)->ready)
//	if (IS_OPEN(c)) ...      either test failing means !IS_OPEN(c)
type bodyBranch struct {
	wording *ir.Wording
	succs   [2]int32
}

// condition lowers e as a jump to yes or to no. A plain value is tested on behalf of
// the token asker. It returns the ways that e can go, and its span.
func (l *lowerer) condition(e cc.ExpressionNode, yes, no int32, asker int) (outcomes, span) {
	first, branches := len(l.bodyBranches), l.branches
	o, src := l.branchOn(e, yes, no, asker)
	if len(l.bodyBranches) == first {
		return o, src
	}
	use := l.file.Spell(src.First, src.Last)
	if !use.AsWritten {
		return o, src
	}
	for _, b := range l.bodyBranches[first:] {
		w := ir.Wording{Text: use.Text, Partial: l.branches > branches+1}
		for arm, succ := range b.succs {
			switch succ {
			case yes:
				w.Arms[arm] = ir.Holds
			case no:
				w.Arms[arm] = ir.Fails
			}
		}
		if w.Arms != [2]ir.Verdict{} {
			*b.wording = w
		}
	}
	l.bodyBranches = l.bodyBranches[:first]
	return o, src
}

// wordBranch gives a branch over src its Wording, if it needs one.
func (l *lowerer) wordBranch(in *ir.Instr, src span, yes, no int32) {
	if l.branches++; in.Text == "" {
		return
	}
	var asWritten bool
	if in.Wording, asWritten = l.wording(in.Text, src); !asWritten {
		l.bodyBranches = append(l.bodyBranches, bodyBranch{in.Wording, [2]int32{yes, no}})
	}
}

// wording returns nil if text, the source of src, is fit to be shown. It also reports
// whether the programmer wrote all of src there.
func (l *lowerer) wording(text string, src span) (w *ir.Wording, asWritten bool) {
	if text == "" {
		return nil, true
	}
	switch s := l.file.Spell(src.First, src.Last); {
	case s.PrivateNames:
		return &ir.Wording{}, false
	case s.AsWritten && s.Text == text:
		return nil, true
	default:
		return &ir.Wording{Text: s.Text, Arms: [2]ir.Verdict{ir.Holds, ir.Fails}}, s.AsWritten
	}
}
