package lowweight

import (
	"math/bits"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

// rowKind says what the encoder puts in a row of v.
type rowKind uint8

const (
	frozenRow rowKind = iota
	dataRow
	crcRow
	shortenedRow
)

// memory is all that the rows before some row pass on to the rest.
type memory struct {
	pac uint64 // bit l is what the precoder will add l rows on
	crc uint64 // the remainder of the data so far
}

func (m memory) plus(other memory) memory { return memory{m.pac ^ other.pac, m.crc ^ other.crc} }

// checker reads a vector u row by row and tells where it leaves the code. Its
// verdicts and its memory are linear in u and in the memory it starts from.
type checker struct {
	kinds            []rowKind
	crc              []uint64 // the remainder of a data row; the bit that a CRC row carries
	taps             uint64
	pacBits, crcBits int
}

func newChecker(c code.Code) *checker {
	k := &checker{kinds: make([]rowKind, c.N()), crc: make([]uint64, c.N()), taps: uint64(c.PAC) | 1, crcBits: c.CRC.Bits()}
	k.pacBits = bits.Len64(k.taps) - 1
	for row := range c.Shorten.Positions(c.Rows.M()).All() {
		k.kinds[row] = shortenedRow
	}
	power, seen := uint64(1), 0 // x^seen modulo the CRC polynomial
	for row := c.N() - 1; row >= 0; row-- {
		if !c.Rows.Has(monomial.Row(row)) {
			continue
		}
		k.kinds[row] = dataRow
		if seen < k.crcBits {
			k.kinds[row] = crcRow
		}
		if k.crcBits > 0 {
			k.crc[row] = power
			power <<= 1
			power ^= uint64(c.CRC) & -(power >> k.crcBits)
		}
		seen++
	}
	return k
}

// isChecked reports whether earlier rows settle u at a row of this kind. A
// shortened row needs no check: it is zero when the shortened positions are.
func (r rowKind) isChecked() bool { return r == frozenRow || r == crcRow }

// step reads the bit u at a row. It returns the bit that a row without data must
// have there, and the next memory.
func (k *checker) step(row int, u uint64, m memory) (want uint64, next memory) {
	var v uint64
	switch k.kinds[row] {
	case frozenRow:
		want = m.pac & 1
	case dataRow:
		v = u ^ m.pac&1
		m.crc ^= k.crc[row] & -v
	case crcRow:
		v = uint64(bits.OnesCount64(m.crc & k.crc[row]))
		want = v ^ m.pac&1
	case shortenedRow:
	}
	m.pac = (m.pac ^ k.taps&-v) >> 1
	return want, m
}

// parityCheck returns the rows of u whose sum is the verdict at a checked row. It
// runs step backwards: reads marks the bits of memory that the verdict adds up.
func (k *checker) parityCheck(at int) vector {
	check := newVector(len(k.kinds))
	check.flip(at)
	reads := memory{pac: 1}
	if k.kinds[at] == crcRow {
		reads.crc = k.crc[at]
	}
	for row := at - 1; row >= 0; row-- {
		reads.pac <<= 1
		readsV := uint64(bits.OnesCount64(reads.pac&k.taps) & 1)
		switch k.kinds[row] {
		case dataRow:
			if readsV != uint64(bits.OnesCount64(reads.crc&k.crc[row])&1) {
				check.flip(row)
				reads.pac ^= 1
			}
		case crcRow:
			reads.crc ^= k.crc[row] & -readsV
		case frozenRow, shortenedRow:
		}
	}
	return check
}

// rowWeight returns the weight of a row without the first punctured positions.
// No word whose u starts at that row is lighter.
func rowWeight(row monomial.Row, punctured int) int {
	weight := row.Weight()
	// A position below punctured shares its bits above some one of it, and has a zero there.
	for rest := uint(punctured); rest != 0; rest &= rest - 1 {
		bit := rest & -rest
		if (rest^bit)&^uint(row) == 0 {
			weight -= 1 << bits.OnesCount(uint(row)&(bit-1))
		}
	}
	return weight
}

// lightestRow returns the least weight of a data row: a lower bound on w_min, and
// w_min itself where there is no precoder.
func lightestRow(c code.Code) int {
	least := c.N()
	for _, row := range c.Rows.Rows()[:c.K()] {
		least = min(least, rowWeight(row, c.Puncture.Count))
	}
	return least
}
