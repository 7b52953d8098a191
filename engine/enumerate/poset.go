package enumerate

import (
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

// newPoset reports false where no decreasing set of k rows contains required.
func newPoset(required monomial.Set, k int) (*poset, bool) {
	base, n := required.Closure(), required.N()
	if k < base.Len() || k > n {
		return nil, false
	}
	// Only the nearer end is cheap to search from: it leaves few rows in reach.
	var free monomial.Set
	if k-base.Len() <= n-k {
		free = inReach(base, k-base.Len())
	} else {
		free = mirror(inReach(monomial.NewSet(base.M()), n-k)).Without(base)
		base = free.Complement()
	}
	p := &poset{base: base, need: k - base.Len(), rows: free.Rows(), width: free.Len()/64 + 1}
	p.down, p.up = make([]uint64, len(p.rows)*p.width), make([]uint64, len(p.rows)*p.width)
	for i := len(p.rows) - 1; i >= 0; i-- {
		p.close(p.down, i, slices.Collect(p.rows[i].Below(base.M())))
	}
	for i, row := range p.rows {
		p.close(p.up, i, slices.Collect(row.Above(base.M())))
	}
	return p, true
}

// close fills entry i of a table from the entries of its neighbours.
func (p *poset) close(table []uint64, i int, neighbours []monomial.Row) {
	entry := table[i*p.width:][:p.width]
	entry[i>>6] |= 1 << (i & 63)
	for _, row := range neighbours {
		if at, free := slices.BinarySearch(p.rows, row); free {
			for j := range entry {
				entry[j] |= table[at*p.width+j]
			}
		}
	}
}

// inReach returns the rows outside a decreasing set whose closure adds at most
// room rows to it.
func inReach(base monomial.Set, room int) monomial.Set {
	m := base.M()
	reach := monomial.NewSet(m)
	added := map[monomial.Row]monomial.Set{}
rows:
	for row := monomial.Row(base.N() - 1); row >= 0; row-- {
		if base.Has(row) {
			continue
		}
		for below := range row.Below(m) {
			if !base.Has(below) && !reach.Has(below) {
				continue rows
			}
		}
		closure := monomial.NewSet(m)
		closure.Add(row)
		for below := range row.Below(m) {
			if reach.Has(below) {
				closure = closure.Union(added[below])
			}
		}
		if closure.Len() <= room {
			reach.Add(row)
			added[row] = closure
		}
	}
	return reach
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
