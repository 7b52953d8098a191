package monomial

import "math/bits"

// Closure returns the least decreasing set that contains s.
func (s Set) Closure() Set {
	closed := s.Clone()
	// Everything below a row has a greater index, so one ascending pass is enough.
	for row := range Row(s.N()) {
		if closed.Has(row) {
			for below := range row.Below(s.m) {
				closed.Add(below)
			}
		}
	}
	return closed
}

// Interior returns the greatest decreasing set that s contains.
func (s Set) Interior() Set { return s.Dual().Closure().Dual() }

// IsDecreasing reports whether s holds everything below each of its rows.
func (s Set) IsDecreasing() bool {
	for i, word := range s.words {
		if s.covered(i)&^word != 0 {
			return false
		}
	}
	return true
}

// Generators returns the rows of a decreasing set's maximal monomials,
// ascending. Their closure is the set. The result for a set that is not
// decreasing has no meaning.
func (s Set) Generators() []Row { return s.AppendGenerators(nil) }

// AppendGenerators appends the result of Generators to rows.
func (s Set) AppendGenerators(rows []Row) []Row {
	for i, word := range s.words {
		for maximal := word &^ s.covered(i); maximal != 0; maximal &= maximal - 1 {
			rows = append(rows, Row(i<<6+bits.TrailingZeros64(maximal)))
		}
	}
	return rows
}

// covered returns word i of the set of rows that lie directly below a row of s.
// A step down sets bit 0 of the row index or turns its bits 01 into 10, which
// adds a power of two, so each kind of step is one masked shift.
func (s Set) covered(i int) uint64 {
	word := s.words[i]
	below := word & 0x5555555555555555 << 1
	for j, from := range stepsWithinWord[:max(0, min(s.m, 6)-1)] {
		below |= word & from << (1 << j)
	}
	if i&1 == 1 {
		below |= s.words[i-1] >> 32
	}
	for j := 0; i>>(j+1) != 0; j++ {
		if i>>j&3 == 2 {
			below |= s.words[i-1<<j]
		}
	}
	return below
}

// stepsWithinWord[j] marks the rows whose index has bit j set and bit j+1 clear.
var stepsWithinWord = [5]uint64{
	0x2222222222222222, 0x0C0C0C0C0C0C0C0C, 0x00F000F000F000F0, 0x0000FF000000FF00, 0x00000000FFFF0000,
}
