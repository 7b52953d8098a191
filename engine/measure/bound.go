package measure

import (
	"math"
	"math/big"

	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// Log10 converts a natural logarithm. Scores are stored and compared in this
// form, so every one must come through here to round in the same way.
func Log10(ln float64) float64 { return ln * math.Log10E }

// Log10UnionBound returns the union bound on the ML block error rate, Σ A_w·P(w),
// or NaN unless the distribution is complete.
func Log10UnionBound(s spectrum.Spectrum, link reliability.Link) float64 {
	if !s.IsComplete() {
		return math.NaN()
	}
	return Log10(lnUnionSum(s.Terms[1:], link))
}

// Log10FirstTerm returns a_wmin·P(w_min), the first term of the union bound, or
// NaN where the minimum weight is unknown.
func Log10FirstTerm(s spectrum.Spectrum, link reliability.Link) float64 {
	lightest, known := s.Min()
	if !known {
		return math.NaN()
	}
	return Log10(lnUnionSum([]spectrum.Term{lightest}, link))
}

func lnUnionSum(terms []spectrum.Term, link reliability.Link) float64 {
	logs := make([]float64, len(terms))
	for i, term := range terms {
		logs[i] = lnCount(term.Count) + link.LnPairwise(term.Weight)
	}
	return lnSum(logs)
}

// lnSum returns the logarithm of a sum of one or more terms, from theirs.
func lnSum(logs []float64) float64 {
	top := logs[0]
	for _, ln := range logs[1:] {
		top = max(top, ln)
	}
	sum := 0.0
	for _, ln := range logs {
		switch {
		case ln == top:
			sum++
		case ln > top-45: // anything less is lost in rounding
			sum += math.Exp(ln - top)
		}
	}
	return top + math.Log(sum)
}

func lnCount(count *big.Int) float64 {
	if count.IsUint64() {
		return math.Log(float64(count.Uint64()))
	}
	shift := count.BitLen() - 64
	return math.Log(float64(new(big.Int).Rsh(count, uint(shift)).Uint64())) + float64(shift)*math.Ln2
}
