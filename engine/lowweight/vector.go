package lowweight

import (
	"iter"
	"math/bits"
	"slices"
)

// vector is a vector over GF(2); entry i is bit i%64 of word i/64.
type vector []uint64

func wordsFor(entries int) int { return (entries + 63) / 64 }

func newVector(entries int) vector { return make(vector, wordsFor(entries)) }

func (v vector) bit(i int) uint64 { return v[i>>6] >> (i & 63) & 1 }

func (v vector) flip(i int) { v[i>>6] ^= 1 << (i & 63) }

func (v vector) add(w vector) {
	for i, word := range w {
		v[i] ^= word
	}
}

func (v vector) weight() int {
	weight := 0
	for _, word := range v {
		weight += bits.OnesCount64(word)
	}
	return weight
}

// first returns the index of the first one, or −1.
func (v vector) first() int {
	for i, word := range v {
		if word != 0 {
			return i<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

func (v vector) ones() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range v {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// part copies the size entries from start on into dst. The size is a power of
// two that divides start.
func (v vector) part(dst vector, start, size int) {
	if size < 64 {
		dst[0] = v[start>>6] >> (start & 63) & (1<<size - 1)
		return
	}
	copy(dst, v[start>>6:(start+size)>>6])
}

// transform multiplies v by the polar transform of its length, in place.
func (v vector) transform() {
	for i, word := range v {
		word ^= word >> 1 & 0x5555555555555555
		word ^= word >> 2 & 0x3333333333333333
		word ^= word >> 4 & 0x0F0F0F0F0F0F0F0F
		word ^= word >> 8 & 0x00FF00FF00FF00FF
		word ^= word >> 16 & 0x0000FFFF0000FFFF
		v[i] = word ^ word>>32
	}
	for stride := 1; stride < len(v); stride *= 2 {
		for i := 0; i < len(v); i += 2 * stride {
			v[i : i+stride].add(v[i+stride : i+2*stride])
		}
	}
}

// mirror reverses the order of the entries, whose number is a power of two.
func (v vector) mirror(entries int) {
	slices.Reverse(v)
	for i, word := range v {
		v[i] = bits.Reverse64(word) >> max(0, 64-entries)
	}
}

// echelon is a basis in which each vector is zero at the first ones of those
// before it.
type echelon struct {
	vectors []vector
	pivots  []int
}

// reduce turns v into the one member of its coset that is zero at every pivot.
func (e *echelon) reduce(v vector) {
	for i, pivot := range e.pivots {
		if v.bit(pivot) == 1 {
			v.add(e.vectors[i])
		}
	}
}

// insert reduces v and keeps it unless it is zero. It returns v's pivot, or −1.
func (e *echelon) insert(v vector) int {
	e.reduce(v)
	pivot := v.first()
	if pivot >= 0 {
		e.vectors, e.pivots = append(e.vectors, v), append(e.pivots, pivot)
	}
	return pivot
}

// insertSteps is the cost of inserting v.
func (e *echelon) insertSteps(v vector) int { return 30 + len(e.pivots)*(3+len(v)/2) }
