package lowweight

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// The functions named …Steps bound from above what the methods below spend on
// w_min, so a method that is started within the budget gets that far.

func codeSteps(c code.Code) float64 { return spanSteps(c.K(), c.N()) }

func spanSteps(dimension, n int) float64 {
	if dimension > 62 {
		return math.Inf(1)
	}
	return math.Ldexp(float64(wordSteps(n)), dimension)
}

func wordSteps(n int) int { return 2 + wordsFor(n) }

func dualSteps(c code.Code) float64 {
	redundancy := c.Length() - c.K()
	if redundancy > 62 {
		return math.Inf(1)
	}
	checks := redundancy
	for row := range c.Rows.All() {
		if int(row) < c.Puncture.Count {
			checks++
		}
	}
	weights := min(math.Ldexp(1, redundancy), float64(c.Length()+1))
	degree := redundancy + 1 // the Singleton bound on w_min
	return float64(checks)*float64(checkSteps(c.N(), checks)) + spanSteps(redundancy, c.N()) +
		weights*float64(degree)*float64(krawtchoukSteps(c.Length(), degree))
}

func checkSteps(n, earlier int) int { return 100 + 4*n + earlier*(3+wordsFor(n)/2) }

func krawtchoukSteps(length, degree int) int { return 100 + 8*krawtchoukWords(length, degree) }

func krawtchoukWords(length, degree int) int {
	return wordsFor(min(length, degree*bits.Len(uint(length))))
}

// weighCode weighs every word of the code.
func (j *job) weighCode() error {
	punctured := j.code.Puncture.Positions(j.code.Rows.M())
	var basis []vector
	for word := range j.code.Basis() {
		basis = append(basis, word.Without(punctured).Words())
	}
	counts := j.weighSpan(basis)
	if j.meter.err != nil {
		return j.meter.err
	}
	j.known = spectrum.Spectrum{ExactThrough: j.code.Length()}
	for weight, count := range counts {
		if weight > 0 && count > 0 {
			j.known.Terms = append(j.known.Terms, spectrum.Term{Weight: weight, Count: new(big.Int).SetUint64(count)})
		}
	}
	return nil
}

// weighSpan returns the number of words of each weight in the span of a basis.
func (j *job) weighSpan(basis []vector) []uint64 {
	counts := make([]uint64, j.code.Length()+1)
	counts[0] = 1
	word, steps := newVector(j.code.N()), wordSteps(j.code.N())
	for gray := uint64(1); gray < 1<<len(basis) && j.meter.spend(steps); gray++ {
		weight := 0
		for i, part := range basis[bits.TrailingZeros64(gray)][:len(word)] {
			word[i] ^= part
			weight += bits.OnesCount64(word[i])
		}
		counts[weight]++
	}
	return counts
}

// weighDual weighs every word of the dual, whose counts B give those of the code
// by the MacWilliams identity A_w = Σ_x B_x·K_w(x) / Σ_x B_x. The Krawtchouk
// polynomials of length n obey w·K_w = (n−2x)·K_(w−1) − (n−w+2)·K_(w−2).
func (j *job) weighDual() error {
	basis := j.dualBasis()
	type term struct {
		weight        int
		current, last *big.Int // B_x·K_w(x) and B_x·K_(w−1)(x)
	}
	var terms []term
	for weight, count := range j.weighSpan(basis) {
		if count > 0 {
			terms = append(terms, term{weight, new(big.Int).SetUint64(count), new(big.Int)})
		}
	}
	n := j.code.Length()
	var found spectrum.Spectrum
	var factor, product big.Int
	for w := 1; (w <= j.through || found.Terms == nil) && j.meter.hold(8*krawtchoukWords(n, w)); w++ {
		sum := new(big.Int)
		for i, t := range terms {
			if !j.meter.spend(krawtchoukSteps(n, w)) {
				return j.meter.err
			}
			next := t.last.Mul(t.last, factor.SetInt64(int64(w-n-2)))
			next.Add(next, product.Mul(t.current, factor.SetInt64(int64(n-2*t.weight))))
			next.Quo(next, factor.SetInt64(int64(w)))
			terms[i].current, terms[i].last = next, t.current
			sum.Add(sum, next)
		}
		if sum.Sign() > 0 {
			found.Terms = append(found.Terms, spectrum.Term{Weight: w, Count: sum.Rsh(sum, uint(len(basis)))})
		}
		if found.ExactThrough = w; w >= j.known.ExactThrough {
			j.known = found
		}
	}
	return j.meter.err
}

// dualBasis returns a basis of the parity checks on the positions sent.
func (j *job) dualBasis() []vector {
	n, punctured := j.code.N(), j.code.Puncture.Count
	checker := newChecker(j.code)
	var checks echelon
	var basis []vector
	for row := punctured; row < n; row++ {
		if !checker.kinds[row].isChecked() {
			continue
		}
		if !j.meter.spend(checkSteps(n, len(checks.pivots))) || !j.meter.hold(n/8) {
			return nil
		}
		// A check avoids the first positions of x when it avoids those rows of u.
		if check := checker.parityCheck(row); checks.insert(check) >= punctured {
			basis = append(basis, slices.Clone(check))
		}
	}
	shortened := j.code.Shorten.Positions(j.code.Rows.M()).Words()
	for _, check := range basis {
		// From rows to positions: the transposed transform is the transform, mirrored.
		check.mirror(n)
		check.transform()
		check.mirror(n)
		for i := range check {
			check[i] &^= shortened[i]
		}
	}
	return basis
}
