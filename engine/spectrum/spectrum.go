// Package spectrum holds weight spectra and counts the light words of decreasing
// monomial codes in closed form, after Rowshan and Drăgoi, "A Tutorial on Weight
// Structure of Polar Codes".
package spectrum

import "math/big"

// Term says that a code has Count words of one Weight.
type Term struct {
	Weight int
	Count  *big.Int
}

// Spectrum is what is known exactly of a code's weight distribution. Spectra are
// shared between codes, so treat one as read-only.
type Spectrum struct {
	// Terms holds every nonzero count up to ExactThrough, by ascending weight.
	// Weight 0 is listed only in a complete distribution.
	Terms []Term
	// ExactThrough is the greatest weight up to which every count is known. It is
	// the code's length in a complete distribution.
	ExactThrough int
}

// IsComplete reports whether s is a whole weight distribution.
func (s Spectrum) IsComplete() bool { return len(s.Terms) > 0 && s.Terms[0].Weight == 0 }

// Min returns w_min and its count. It reports false where they are unknown: then
// the code has no nonzero word up to weight ExactThrough.
func (s Spectrum) Min() (Term, bool) {
	for _, term := range s.Terms {
		if term.Weight > 0 {
			return term, true
		}
	}
	return Term{}, false
}

// Count returns the number of words of a weight, or nil where it is unknown.
func (s Spectrum) Count(weight int) *big.Int {
	switch {
	case weight == 0:
		return big.NewInt(1)
	case weight > s.ExactThrough && !s.IsComplete():
		return nil
	}
	for _, term := range s.Terms {
		if term.Weight == weight {
			return term.Count
		}
	}
	return new(big.Int)
}
