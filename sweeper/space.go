package sweeper

// A shortened code is a decreasing mother set less the pattern's rows. The rows of
// last:S are decreasing themselves, so any mother set may as well contain them.
// Those of bitrev:S are not. A mother set that contains them needs all the rows
// below them too, which at (100,50) are more than the code has. So the candidates
// are the mother sets that contain the pattern where there are any, and otherwise,
// or on request, all of them.

import (
	"context"
	"math"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/store"
)

// space is the sets of rows that an exhaustive sweep lists.
type space struct {
	m, rows    int
	shorten    code.Pattern
	containing bool // the mother set contains the pattern
}

func (t task) space() space { return space{t.M(), t.rows(), t.Variant.Shorten, t.Containing} }

// required returns the decreasing set that every mother set contains.
func (s space) required() monomial.Set {
	if !s.containing {
		return monomial.NewSet(s.m)
	}
	return s.shorten.Positions(s.m).Closure()
}

// forced returns the rows that a code has if its mother set contains the pattern.
func (s space) forced() monomial.Set {
	pattern := s.shorten.Positions(s.m)
	if pattern.IsDecreasing() {
		return monomial.NewSet(s.m)
	}
	return pattern.Closure().Without(pattern)
}

// canContain reports whether some mother set contains the pattern.
func (s space) canContain() bool { return s.forced().Len() <= s.rows }

// canOmit reports whether some code has no mother set that contains the pattern.
// Such a code lacks a forced row, and with it every row above that one.
func (s space) canOmit() bool {
	forced := s.forced()
	if forced.Len() == 0 {
		return false
	}
	for _, row := range forced.Closure().Generators() {
		others := monomial.NewSet(s.m).Complement()
		others.Remove(row)
		if others.Interior().Without(s.shorten.Positions(s.m)).Len() >= s.rows {
			return true
		}
	}
	return false
}

// numbering returns the function that gives the task's codes their store.Code Number.
func (t task) numbering(ctx context.Context) (func(monomial.Set) int, error) {
	if t.N > store.MaxNumberedN {
		return func(monomial.Set) int { return store.Unnumbered }, nil
	}
	all := t.space()
	all.containing = false
	index, err := all.index(ctx, math.MaxInt)
	return func(rows monomial.Set) int {
		if number, listed := index.Find(rows); listed {
			return number
		}
		return store.Unnumbered
	}, err
}
