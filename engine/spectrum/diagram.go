package spectrum

// A large layer has too many pairs to visit. But a pair's term in closedform.go is
// a product with a factor for each variable, which depends only on how many earlier
// variables f has, g has, and both have, and on the rank so far. So the sum over all
// pairs can be carried up through the variables at once. Two beginnings of f are
// alike where the layer allows them the same endings, and a decreasing layer has few
// such classes: the nodes of its decision diagram. The sum is over ordered pairs, and
// halving it gives the unordered ones with the factor 1/2 for f = g.

import (
	"encoding/binary"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// node is a class of beginnings, over the variables below its level.
type node struct {
	degree int
	next   [2]int // at the next level, without and with this variable; −1 for none
}

// diagram returns the nodes of a layer for each variable. Level 0 has one.
func diagram(layer []monomial.Monomial, m, r int) [][]node {
	levels := make([][]node, m)
	endings := [][]monomial.Monomial{layer}
	for i := range levels {
		var nextEndings [][]monomial.Monomial
		known := map[string]int{"": -1}
		for _, class := range endings {
			var halves [2][]monomial.Monomial
			var keys [2][]byte
			for _, f := range class {
				halves[f&1], keys[f&1] = append(halves[f&1], f>>1), binary.LittleEndian.AppendUint16(keys[f&1], uint16(f>>1))
			}
			n := node{degree: r - class[0].Degree()}
			for bit, key := range keys {
				if _, met := known[string(key)]; !met {
					known[string(key)], nextEndings = len(nextEndings), append(nextEndings, halves[bit])
				}
				n.next[bit] = known[string(key)]
			}
			levels[i] = append(levels[i], n)
		}
		endings = nextEndings
	}
	return levels
}

// diagramCost returns the rough time of countTypeAOver, in pairs of countTypeAByPairs.
func diagramCost(levels [][]node) int {
	cost := 0
	for _, level := range levels {
		cost += 60 * len(level) * len(level)
	}
	return cost
}

// countTypeAOver is countTypeAByPairs over the layer's diagram.
func (c *layerCounter) countTypeAOver(levels [][]node) {
	type state struct{ f, g, common, rank uint16 }
	sums := map[state]*uint256{{}: {1}}
	for i, level := range levels {
		next := make(map[state]*uint256, len(sums))
		for s, sum := range sums {
			add := func(f, g int, common, rank uint16, factor uint64) {
				if f < 0 || g < 0 {
					return
				}
				to := state{uint16(f), uint16(g), common, rank}
				if next[to] == nil {
					next[to] = new(uint256)
				}
				next[to].addProduct(sum, factor)
			}
			f, g := level[s.f], level[s.g]
			freeF, freeG, places := i-f.degree, i-g.degree, i-f.degree-g.degree+int(s.common)
			add(f.next[0], g.next[0], s.common, s.rank, 1)
			add(f.next[1], g.next[0], s.common, s.rank, 1<<freeF)
			add(f.next[0], g.next[1], s.common, s.rank, 1<<freeG)
			add(f.next[1], g.next[1], s.common+1, s.rank, 1<<s.rank<<(freeF+freeG-places))
			if places > int(s.rank) {
				add(f.next[1], g.next[1], s.common+1, s.rank+1, (1<<places-1<<s.rank)<<(freeF+freeG-places))
			}
		}
		sums = next
	}
	for s, sum := range sums {
		kind, mu := sumA2, c.r-int(s.common)+int(s.rank)
		if s.rank == 0 {
			kind = sumA1
		}
		if mu >= 3 {
			c.sums[kind][mu].addProduct(sum, 1<<(c.r+mu-1))
		}
	}
}
