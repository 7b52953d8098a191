package complete

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// grayPlan weighs every word of a code, or of its dual.
func grayPlan(c code.Code, dual bool) plan {
	k, basis := c.K(), sentBasis
	if dual {
		k, basis = c.Length()-c.K(), dualBasis
	}
	words := float64(wordCount(c.Rows.M()))
	p := plan{
		dual: dual, length: c.Length(), k: k,
		weights: min(math.Exp2(float64(k)), float64(c.Length()+1)),
		cost: cost{
			steps: math.Exp2(float64(k))*(1+0.8*words) + float64(c.K())*(500+8*words),
			bytes: 8 * (float64(k)*words + float64(c.N())),
		},
		run: func(work *meter) []spectrum.Term { return weighAll(basis(c, work), c.Length(), work) },
	}
	if k > maxGlue {
		p.cost = beyondReach(float64(k) + math.Log2(words))
	}
	return p
}

// sentBasis returns a basis of the code, with zeros in the punctured positions.
func sentBasis(c code.Code, _ *meter) [][]uint64 {
	punctured := c.Puncture.Positions(c.Rows.M())
	var basis [][]uint64
	for word := range c.Basis() {
		basis = append(basis, word.Without(punctured).Words())
	}
	return basis
}

// dualBasis returns a basis of the dual of the code as it is sent, with its
// positions back to front and zeros in those that are left out.
//
// A dual word is F^⊗m·h, where h is orthogonal to every input u of the transform.
// It vanishes on the first S positions where h vanishes on the first S rows. Each
// input starts at its data row, so h is free on the other rows, and follows on the
// data rows from the last one back.
func dualBasis(c code.Code, work *meter) [][]uint64 {
	m, last := c.Rows.M(), monomial.Row(c.N()-1)
	var inputs [][]monomial.Row
	for u := range c.Inputs() {
		if inputs = append(inputs, u.Rows()); !work.spend(c.N()) {
			return nil
		}
	}
	shortened := c.Shorten.Positions(m)
	bound := shortened.Union(c.Puncture.Positions(m))
	for _, input := range inputs {
		bound.Add(input[0])
	}
	var checks []monomial.Set // back to front
	for row := range bound.Complement().All() {
		checks = append(checks, monomial.NewSet(m))
		checks[len(checks)-1].Add(last - row)
	}
	for _, input := range slices.Backward(inputs) {
		if !work.spend(len(checks) * len(input) * 4) {
			return nil
		}
		var failing []int
		for i, h := range checks {
			odd := false
			for _, row := range input {
				odd = odd != h.Has(last-row)
			}
			if odd {
				failing = append(failing, i)
			}
		}
		if int(input[0]) < c.Puncture.Count {
			checks = dropFailing(checks, failing)
			continue
		}
		for _, i := range failing {
			checks[i].Add(last - input[0])
		}
	}
	unsent := shortened.Complement().Dual()
	basis := make([][]uint64, len(checks))
	for i, h := range checks {
		basis[i] = code.Transform(h).Without(unsent).Words()
	}
	return basis
}

// dropFailing returns a basis of the sums of checks that take an even number of
// the failing ones.
func dropFailing(checks []monomial.Set, failing []int) []monomial.Set {
	if len(failing) == 0 {
		return checks
	}
	for _, i := range failing[1:] {
		for w, word := range checks[failing[0]].Words() {
			checks[i].Words()[w] ^= word
		}
	}
	return slices.Delete(checks, failing[0], failing[0]+1)
}

// weighAll counts the words of each weight in the span of a basis, in Gray-code
// order.
func weighAll(basis [][]uint64, length int, work *meter) []spectrum.Term {
	counts := make([]uint64, length+1)
	counts[0] = 1
	if len(basis) > 0 {
		word, total := make([]uint64, len(basis[0])), uint64(1)<<len(basis)
		const batch = 1 << 10
		for from := uint64(1); from < total && work.spend(batch*len(word)); from += batch {
			weighRange(basis, word, counts, from, min(from+batch, total))
			work.done = float64(from) / float64(total)
		}
	}
	var terms []spectrum.Term
	for weight, count := range counts {
		if count != 0 {
			terms = append(terms, spectrum.Term{Weight: weight, Count: new(big.Int).SetUint64(count)})
		}
	}
	return terms
}

func weighRange(basis [][]uint64, word, counts []uint64, from, to uint64) {
	for gray := from; gray < to; gray++ {
		weight := 0
		for w, change := range basis[bits.TrailingZeros64(gray)][:len(word)] {
			word[w] ^= change
			weight += bits.OnesCount64(word[w])
		}
		counts[weight]++
	}
}
