package enumerate

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// poset is the partial order on the free rows, those that are neither in every
// set nor in none. Even at a great N they are few where the sets are few.
type poset struct {
	base     monomial.Set   // the rows of every set
	need     int            // free rows in each set
	rows     []monomial.Row // the free rows, ascending; the bit sets index this
	width    int            // words in a bit set
	down, up []uint64       // for each free row, the bit set of those ⪯ it and ⪰ it
}

// newPoset reports false where the space is empty.
func newPoset(space Space) (*poset, bool) {
	base, dropped := space.bounds()
	lacking, spare := space.K-base.Len(), base.N()-dropped.Len()-space.K
	if lacking < 0 || spare < 0 {
		return nil, false
	}
	// Only the nearer end is cheap to search from: it leaves few rows in reach.
	var free monomial.Set
	if lacking <= spare {
		free = inReach(base, dropped, lacking)
	} else {
		free = mirror(inReach(monomial.NewSet(space.M), mirror(dropped), spare)).Without(base)
		base = free.Union(dropped).Complement()
	}
	p := &poset{base: base, need: space.K - base.Len(), rows: free.Rows(), width: free.Len()/64 + 1}
	p.down, p.up = make([]uint64, len(p.rows)*p.width), make([]uint64, len(p.rows)*p.width)
	linked := free.Union(dropped).Rows()
	p.close(p.up, linked, monomial.Row.Above)
	slices.Reverse(linked)
	p.close(p.down, linked, monomial.Row.Below)
	return p, true
}

// close fills a table, each entry from those of the row's neighbours, which come
// before it among the linked rows. A dropped row only passes the order on.
func (p *poset) close(table []uint64, linked []monomial.Row, neighbours func(monomial.Row, int) iter.Seq[monomial.Row]) {
	entries := map[monomial.Row][]uint64{}
	for _, row := range linked {
		var entry []uint64
		if i, free := slices.BinarySearch(p.rows, row); free {
			entry = table[i*p.width:][:p.width]
			entry[i>>6] |= 1 << (i & 63)
		} else {
			entry = make([]uint64, p.width)
		}
		for neighbour := range neighbours(row, p.base.M()) {
			for j, word := range entries[neighbour] {
				entry[j] |= word
			}
		}
		entries[row] = entry
	}
}

// inReach returns the rows outside base and dropped whose closure adds at most room
// such rows. Everything below a row of base is in base or dropped.
func inReach(base, dropped monomial.Set, room int) monomial.Set {
	m := base.M()
	reach, none := base.Closure(), monomial.NewSet(m)
	added := map[monomial.Row]monomial.Set{}
rows:
	for row := monomial.Row(base.N() - 1); row >= 0; row-- {
		if reach.Has(row) {
			continue
		}
		for below := range row.Below(m) {
			if !reach.Has(below) {
				continue rows
			}
		}
		closure := none
		for below := range row.Below(m) {
			if more, adds := added[below]; adds {
				closure = closure.Union(more)
			}
		}
		if !dropped.Has(row) {
			closure = closure.Clone()
			closure.Add(row)
		}
		if count := closure.Len(); count <= room {
			if reach.Add(row); count > 0 {
				added[row] = closure
			}
		}
	}
	return reach.Without(base).Without(dropped)
}

// mirror maps each row i to N−1−i, which reverses the partial order.
func mirror(s monomial.Set) monomial.Set { return s.Complement().Dual() }

// expanding adapts a visitor of whole sets to the walk's free rows.
func (p *poset) expanding(yield func(monomial.Set) bool) func([]uint64) bool {
	set, previous := p.base.Clone(), make([]uint64, p.width)
	words := set.Words()
	return func(taken []uint64) bool {
		for i, word := range taken {
			for changed := word ^ previous[i]; changed != 0; changed &= changed - 1 {
				row := p.rows[i<<6+bits.TrailingZeros64(changed)]
				words[row>>6] ^= 1 << (row & 63)
			}
			previous[i] = word
		}
		return yield(set)
	}
}

// freeRows is the inverse of expanding, for a set of the walk.
func (p *poset) freeRows(set monomial.Set) []uint64 {
	taken := make([]uint64, p.width)
	for i, row := range p.rows {
		if set.Has(row) {
			taken[i>>6] |= 1 << (i & 63)
		}
	}
	return taken
}
