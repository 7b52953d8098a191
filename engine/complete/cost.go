package complete

import (
	"math"

	"github.com/polarsweep/polarsweep/engine/budget"
)

// cost is an estimate of some work. It depends on no table's content.
type cost struct {
	steps, bytes float64
	// log2Steps stands in where steps is infinite: the work cannot be done under
	// any limit.
	log2Steps float64
}

func beyondReach(log2Steps float64) cost { return cost{steps: math.Inf(1), log2Steps: log2Steps} }

func (c cost) plus(other cost) cost {
	return cost{c.steps + other.steps, c.bytes + other.bytes, max(c.log2Steps, other.log2Steps)}
}

func (c cost) log2() float64 {
	if math.IsInf(c.steps, 1) {
		return c.log2Steps
	}
	return math.Log2(c.steps)
}

func (c cost) fits(limits budget.Limits) bool {
	return !math.IsInf(c.steps, 1) && c.steps <= limits.Steps && c.bytes <= float64(limits.Bytes)
}

// beats reports whether c is the better choice: it alone fits, or it is quicker.
func (c cost) beats(other cost, limits budget.Limits) bool {
	if c.fits(limits) != other.fits(limits) {
		return c.fits(limits)
	}
	return c.log2() < other.log2()
}

// check refuses work that does not fit the limits.
func (c cost) check(work string, limits budget.Limits) error {
	switch {
	case c.fits(limits):
		return nil
	case c.steps > limits.Steps || math.IsInf(c.steps, 1):
		return &budget.ExceededError{Work: work, Resource: budget.Steps, Log10: c.log2() * math.Log10(2), Limit: limits.Steps}
	}
	return &budget.ExceededError{Work: work, Resource: budget.Bytes, Log10: math.Log10(c.bytes), Limit: float64(limits.Bytes)}
}

// demand is what the sums above ask of one section.
type demand struct {
	code  *section
	reach anf     // every coset asked for lies in the span of these monomials
	calls float64 // look-ups, with repeats
	terms float64 // the mean number of terms in its sums
}

// weightCount bounds the distinct weights in a coset of a section whose words
// have at most the given degree. By McEliece's theorem they are multiples of
// 2^(⌈m/degree⌉−1).
func weightCount(m, k, degree int) float64 {
	step := (m+max(1, degree)-1)/max(1, degree) - 1
	return float64(min(1<<(m-max(0, step))+1, 1<<min(k, 20)))
}

// productSteps estimates one product of the enumerators of a section's halves.
func productSteps(code *section, degree int) float64 {
	steps := 1.0
	for _, half := range [2]*section{code.left, code.right} {
		// A coset's weights have one parity unless row 0 is in the code, and they
		// keep away from the ends.
		weights := min(weightCount(half.m, half.k, degree), float64(int(1)<<half.m)/3+1)
		steps *= weights * float64(limbsFor(half.k, half.m))
	}
	if limbsFor(code.k, code.m) > 1 {
		steps *= 3
	}
	return steps
}

// sumsCost estimates the work to meet demands on sections of one length, with
// all that they ask of shorter ones.
func sumsCost(demands []demand, degree int) cost {
	var sum cost
	for len(demands) > 0 {
		var below []demand
		places := map[*section]int{}
		for _, d := range demands {
			code := d.code
			outside := 0
			for w, word := range d.reach {
				outside += anf{word &^ code.set[w]}.count()
			}
			cosets := min(d.calls, math.Ldexp(1, outside))
			entryBytes, lookUpSteps := 3.0*slotBytes, 6+2*max(0, math.Log2(cosets)-15)
			if code.m > wordVariables {
				entryBytes, lookUpSteps = float64(wideEntryBytes+8*len(code.set)), float64(60+4*len(code.set))
			}
			weights := weightCount(code.m, code.k, degree)
			distinct := min(cosets, math.Pow(float64(int(1)<<code.m), 2.5)/64)
			sum.bytes += cosets*entryBytes + distinct*(enumeratorBytes+weights*float64(4+8*limbsFor(code.k, code.m)))
			sum.steps += d.calls*lookUpSteps + cosets*float64(100+2*limbsFor(code.k, code.m)<<code.m)
			if code.isLeaf() {
				sum.steps += cosets * float64(len(code.words))
				continue
			}
			if code.glueSize > maxGlue {
				return beyondReach(math.Log2(cosets) + float64(code.glueSize))
			}
			sum.steps += cosets * min(d.terms, 4*math.Sqrt(d.terms)) * productSteps(code, degree)
			for _, half := range d.halves(cosets * d.terms) {
				place, ok := places[half.code]
				if !ok {
					places[half.code], below = len(below), append(below, half)
					continue
				}
				below[place].merge(half)
			}
		}
		demands = below
	}
	return sum
}

// halves returns what the given number of terms of d asks of its two halves.
func (d demand) halves(terms float64) [2]demand {
	m := d.code.m
	left, right := newANF(m-1), newANF(m-1)
	d.reach.split(m, left, right)
	for w := range left {
		left[w] |= d.code.glue[w]
		right[w] |= left[w]
	}
	return [2]demand{
		{d.code.left, left, terms, math.Ldexp(1, d.code.left.glueSize)},
		{d.code.right, right, terms, math.Ldexp(1, d.code.right.glueSize)},
	}
}

func (d *demand) merge(other demand) {
	d.calls += other.calls
	for w, word := range other.reach {
		d.reach[w] |= word
	}
}
