package mend

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// An attempt is the search for one leak's patch.
type attempt struct {
	*leak
	left   []*patch // the first is the one to try
	proven bool     // that one
	// benched is set while it sits out, to tell whether a new finding comes from it or from others.
	benched bool
	// lacksValue is set if it has released a pointer that may have no value.
	lacksValue bool
}

func (a *attempt) patch() *patch { return a.left[0] }

// giveUp moves on to the next patch. That is the same one with a first value for the pointer, or with a test, if it has lacked that.
func (a *attempt) giveUp(safety confirm.Safety) {
	switch p := a.patch(); {
	case a.lacksValue && a.initialised(p) != nil:
		a.left[0] = a.initialised(p)
	case safety == confirm.NeedsTest && p.tested != nil:
		a.left[0] = p.tested
	default:
		a.left = a.left[1:]
	}
	a.proven, a.lacksValue = false, false
}

// A proof tries the patches of many leaks together, round by round.
type proof struct {
	*Mender
	attempts []*attempt
	// gone has the findings that the last round did without.
	gone map[*finding.Finding]bool
}

// run leaves those attempts proven that have passed their last round. Thorough rounds go on until all
// pass together, and then once more without audits, when the added releases count as evidence too.
func (p *proof) run(ctx context.Context, rounds int, thorough bool) error {
	for round, audited := 1, true; ; round++ {
		trying := p.entrants(round <= rounds)
		if len(trying) == 0 {
			p.gone = nil
			return nil
		}
		failed, err := p.round(ctx, trying, audited)
		if err != nil {
			return err
		}
		waiting := slices.ContainsFunc(p.attempts, func(a *attempt) bool { return !a.proven && len(a.left) > 0 && !p.gone[a.Finding] })
		switch passed := !failed && (!waiting || round >= rounds); {
		case !thorough && (passed || round >= rounds), passed && !audited:
			return nil
		case passed && audited:
			// From here on there are no new patches, and rounds only sort out those that have passed.
			for _, a := range p.attempts {
				if !a.proven {
					a.left = nil
				}
			}
			audited, rounds = false, round+rounds
		}
	}
}

// entrants returns the attempts of the next round. A patch that clashes with another gives way.
func (p *proof) entrants(withNew bool) (trying []*attempt) {
	trying = slices.DeleteFunc(slices.Clone(p.attempts), func(a *attempt) bool { return !a.proven })
	for _, a := range p.attempts {
		for !a.proven && len(a.left) > 0 && slices.ContainsFunc(trying, func(other *attempt) bool { return other.patch().clashes(a.patch()) }) {
			a.giveUp(confirm.Unsafe)
		}
		if withNew && !a.proven && !a.benched && len(a.left) > 0 && !p.waitsForCallee(a) {
			trying = append(trying, a)
		}
	}
	return trying
}

// waitsForCallee reports whether a block is lost in a destructor that has a leak of its own to mend.
func (p *proof) waitsForCallee(a *attempt) bool {
	return slices.ContainsFunc(p.attempts, func(other *attempt) bool { return len(other.left) > 0 && a.isLostIn(other.leak) })
}

// isLostIn reports whether a leak comes about in the function of another, which releases the holder.
func (l *leak) isLostIn(other *leak) bool {
	callee, _ := l.call(l.at)
	return l.Loss.How == finding.WithItsHolder && other.Loss.How != finding.AtAnExit && other.function != l.function &&
		(other.Function == callee || lastWord(other.Loss.Subject) == lastWord(l.Loss.Subject) && l.Loss.Followed && !other.Loss.Followed)
}

func lastWord(expression string) string { return expression[strings.LastIndexAny(expression, ">.")+1:] }

// round reports whether some patch has failed.
func (p *proof) round(ctx context.Context, trying []*attempt, audited bool) (failed bool, err error) {
	files, audits, askers := p.variant(trying)
	if !audited {
		audits = nil
	}
	trial, err := p.session.Try(ctx, files, audits)
	if err != nil {
		return false, err
	}
	verdicts, again := map[*attempt]confirm.Safety{}, map[*attempt]bool{}
	for _, a := range trying {
		verdicts[a] = confirm.Safe
	}
	for i, safety := range trial.Safety {
		for _, a := range askers[i] {
			// An audit that has passed can only be undone by a new patch in its function. Any other merely makes a summary coarser.
			if slices.ContainsFunc(trying, func(other *attempt) bool { return other.function == a.function && !other.proven }) {
				verdicts[a] = min(verdicts[a], safety)
			}
		}
	}
	after := countFindings(trial.Report.Findings)
	p.gone = map[*finding.Finding]bool{}
	for _, a := range p.attempts {
		p.gone[a.Finding] = !slices.ContainsFunc(trial.Report.Findings, func(f finding.Finding) bool {
			return keyOf(f) == keyOf(*a.Finding) && (f.Identity.Subject == a.Identity.Subject || after[keyOf(f)].all >= p.known[keyOf(f)].all)
		})
		if verdicts[a] == confirm.Safe && !p.gone[a.Finding] {
			verdicts[a] = confirm.Unsafe
		}
	}
	halved := false
	for _, harm := range p.harms(trial.Report, after) {
		suspects := suspectsOf(harm, trying, trial)
		switch failed = true; {
		case slices.ContainsFunc(suspects, func(a *attempt) bool { return verdicts[a] != confirm.Safe }):
			// One that fails anyway may explain it, and the others are tried again without that.
		case slices.ContainsFunc(suspects, func(a *attempt) bool { return a.function != suspects[0].function }):
			for _, a := range suspects[len(suspects)/2:] {
				a.benched, halved = true, true
			}
		default:
			for _, a := range suspects {
				verdicts[a] = confirm.Unsafe
			}
		}
		for _, a := range suspects {
			a.proven, a.lacksValue = false, a.lacksValue || harm.Checker == "uninit-pointer"
			again[a] = verdicts[a] == confirm.Safe
		}
	}
	for _, a := range p.attempts {
		a.benched = a.benched && halved
	}
	for _, a := range trying {
		if a.proven = !again[a]; verdicts[a] != confirm.Safe {
			if a.giveUp(verdicts[a]); !audited {
				a.left = nil
			}
			failed = true
		}
	}
	return failed, nil
}

// variant returns the files with some patches, the audits of those, and the attempts that each audit is for.
func (p *proof) variant(trying []*attempt) (files map[string][]byte, audits []driver.Audit, askers [][]*attempt) {
	files = p.contents()
	ask := func(a *attempt, text string, from, to int, r release, added bool) {
		audit := driver.Audit{
			In:    finding.Function{File: a.File, Name: a.Function},
			Audit: confirm.Audit{From: positionIn(text, from), To: positionIn(text, to), Subject: r.subject, Owner: r.owner, Added: added},
		}
		i := slices.Index(audits, audit)
		if i < 0 {
			i, audits, askers = len(audits), append(audits, audit), append(askers, nil)
		}
		askers[i] = append(askers[i], a)
	}
	for s, here := range bySource(trying) {
		edits := render(patchesOf(here), true)
		text := apply(s.Text, edits)
		files[s.name] = s.Save(text)
		for _, a := range here {
			for i, e := range edits {
				if e.of != nil && e.of.release != nil && e.of.function == a.function && slices.ContainsFunc(a.patch().insertions, e.of.same) {
					from := e.from + growth(edits[:i])
					ask(a, text, from, from+len(e.text), *e.of.release, true)
				}
			}
			if tail := a.patch().audited; tail.first < tail.end {
				ask(a, text, moved(s.tokens[tail.first].Offset, edits), moved(end(s.tokens[tail.end-1]), edits), release{owner: a.owner()}, slices.ContainsFunc(a.patch().replacements, func(r replacement) bool { return r.span == tail }))
			}
		}
	}
	return files, audits, askers
}

func growth(edits []edit) (n int) {
	for _, e := range edits {
		n += len(e.text) - (e.to - e.from)
	}
	return n
}

// moved returns where an offset is after the edits before it.
func moved(offset int, edits []edit) int {
	n, _ := slices.BinarySearchFunc(edits, offset, func(e edit, at int) int { return e.from - at })
	return offset + growth(edits[:n])
}

// positionIn counts lines and characters as the front end does.
func positionIn(text string, offset int) ir.Pos {
	before := text[:offset]
	return ir.Pos{Line: int32(strings.Count(before, "\n") + 1), Col: int32(utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1)}
}
