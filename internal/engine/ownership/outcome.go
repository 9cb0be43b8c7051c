package ownership

import "github.com/saturnish/saturnish/internal/ir"

// This file works out how a function tells success from failure.

// failure returns the class of result by which the function says that it has failed, or Unclear.
func (c *contract) failure() Class {
	if c.result.Kind == ir.Pointer {
		return Zero
	}
	return c.fails
}

// arrival returns the class of result with which a block that is put in place at a step reaches the caller.
// That is success, unless it is only ever put there on the way to a failure, as an error message is.
func (d *drafter) arrival(given *effect, at stepID) Class {
	failure := d.failure()
	if failure == Unclear {
		return d.success()
	}
	if after := d.classes(d.openExits(at, nil)); after == 1<<failure && d.results != after {
		return failure
	}
	if given.at == at && given.byCallee && given.withFailure {
		return failure
	}
	return d.success()
}

// success returns the class of result that says that what the function gives through an argument has arrived.
func (d *drafter) success() Class {
	switch {
	case d.Type().Inner().Kind == ir.Pointer:
		return NonZero
	case d.Type().Inner().Kind != ir.Integer:
		return AnyResult
	case d.fails == Zero:
		return Positive
	case d.fails == Negative || d.fails == Positive:
		return Zero
	}
	return Unclear
}

// findFailure returns the class of integer by which the function says that it has failed, or Unclear.
// That is a negative one if it has any, or else what it returns without a block that it has asked for. Or it does as its callees do.
func (c *conduct) findFailure() Class {
	var found classSet
	for _, at := range c.steps {
		if at.op == ir.Return && at.gives == Negative {
			return Negative
		}
	}
	for _, e := range c.own {
		if e.act == isNull && c.isNew(e.value) {
			if given := c.classes(c.exitsOfArm(e.at, e.arm)); given == 1<<Zero || given == 1<<Positive {
				found |= given
			}
		}
	}
	if found == 0 {
		for _, called := range c.called {
			if called.fails != Unclear && called.result.Same(c.Type().Inner()) {
				found |= 1 << called.fails
			}
		}
	}
	for _, class := range []Class{Negative, Zero, Positive} {
		if found == 1<<class {
			return class
		}
	}
	return Unclear
}
