package code

import (
	"fmt"
	"iter"
	"math/bits"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// CollisionError refuses puncturing that removes every one of a nonzero word.
type CollisionError struct{ Puncture Pattern }

func (e *CollisionError) Error() string {
	return fmt.Sprintf("puncturing %s maps two codewords to one: a nonzero word lies wholly in the punctured positions; freeze the rows below %d or puncture less",
		e.Puncture, e.Puncture.Count)
}

// Inputs yields, for each data bit in order, the vector u that the transform
// receives when that bit alone is 1. The first one of each is at its data row.
func (c Code) Inputs() iter.Seq[monomial.Set] {
	return func(yield func(monomial.Set) bool) {
		m, rows, checks := c.Rows.M(), c.Rows.Rows(), c.CRC.Bits()
		k := len(rows) - checks
		shortened := c.Shorten.Positions(m)
		for i, remainder := range c.CRC.remainders(k) {
			u := monomial.NewSet(m)
			c.PAC.respond(u, rows[i])
			for ; remainder != 0; remainder &= remainder - 1 {
				c.PAC.respond(u, rows[len(rows)-1-bits.TrailingZeros64(remainder)])
			}
			if !yield(u.Without(shortened)) {
				return
			}
		}
	}
}

// Basis yields the K rows of a generator matrix, each as the set of its ones
// among all N positions. Shortened and punctured positions are still in place.
func (c Code) Basis() iter.Seq[monomial.Set] {
	return func(yield func(monomial.Set) bool) {
		for u := range c.Inputs() {
			if !yield(Transform(u)) {
				return
			}
		}
	}
}

// Transform returns u·F^⊗m. It is its own inverse.
func Transform(u monomial.Set) monomial.Set {
	x := u.Clone()
	words := x.Words()
	for level, low := range [6]uint64{
		0x5555555555555555, 0x3333333333333333, 0x0F0F0F0F0F0F0F0F, 0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF,
	} {
		for i := range words {
			words[i] ^= words[i] >> (1 << level) & low
		}
	}
	for stride := 1; stride < len(words); stride *= 2 {
		for i := range words {
			if i&stride == 0 {
				words[i] ^= words[i+stride]
			}
		}
	}
	return x
}

// respond adds to u the precoder's response to a one at the given row.
func (t Taps) respond(u monomial.Set, at monomial.Row) {
	for taps := uint64(t) | 1; taps != 0; taps &= taps - 1 {
		if row := int(at) + bits.TrailingZeros64(taps); row < u.N() {
			u.Words()[row>>6] ^= 1 << (row & 63)
		}
	}
}

// remainders returns the check bits of each of k data bits.
func (c CRC) remainders(k int) []uint64 {
	remainders := make([]uint64, k)
	if c == 0 {
		return remainders
	}
	power := uint64(1) << c.Bits()
	for i := k - 1; i >= 0; i-- {
		if power>>c.Bits() == 1 {
			power ^= uint64(c)
		}
		remainders[i] = power
		power <<= 1
	}
	return remainders
}

// collides reports whether a nonzero word vanishes under puncturing. The words
// within the first S positions are those whose u lies within the first S rows,
// so the inputs must stay independent without those rows.
func (c Code) collides() bool {
	if c.Puncture.Count == 0 {
		return false
	}
	punctured := c.Puncture.Positions(c.Rows.M())
	pivots := map[monomial.Row]monomial.Set{}
	for u := range c.Inputs() {
		rest := u.Without(punctured)
		if len(pivots) == 0 && rest.Equal(u) {
			return false // no input starts in the punctured rows
		}
		if !insertIndependent(pivots, rest) {
			return true
		}
	}
	return false
}

// insertIndependent reduces v by the pivots and adds what is left to them. It
// reports false if nothing is left.
func insertIndependent(pivots map[monomial.Row]monomial.Set, v monomial.Set) bool {
	words := v.Words()
	for i := range words {
		for words[i] != 0 {
			first := monomial.Row(i<<6 + bits.TrailingZeros64(words[i]))
			pivot, ok := pivots[first]
			if !ok {
				pivots[first] = v
				return true
			}
			for j := i; j < len(words); j++ {
				words[j] ^= pivot.Words()[j]
			}
		}
	}
	return false
}
