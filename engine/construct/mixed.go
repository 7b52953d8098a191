package construct

// Fix the greatest degree r. Then sc_bound + α·a_wmin·Z^w_min is a sum over the
// rows: each costs its error probability, and one of degree r also costs
// α·2^(r+|λ_f|)·Z^(2^(m−r)). A decreasing set of degree r holds x0…x(r−1) and its
// divisors. The cost never falls along the partial order, so the cheapest rows
// beside these complete a decreasing set, the best of that degree.

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
)

// mixed picks from order, which is most reliable first and long enough. Of equal
// sets it returns that of greatest distance.
func mixed(order []monomial.Row, request Request) monomial.Set {
	var best monomial.Set
	bestCost, scorer := math.Inf(1), request.Table.NewScorer()
	for degree := range request.M + 1 {
		set, exists := cheapestOfDegree(degree, order, request)
		if !exists {
			continue
		}
		top, words := set.Degree(), new(big.Int)
		for _, f := range set.Layer(top) {
			words.Add(words, orbitSize(f))
		}
		cost := reliability.LnMixed(scorer.LnBound(set), 1<<(request.M-top), words, request.Alpha, request.Table.Link())
		if cost < bestCost {
			best, bestCost = set, cost
		}
	}
	return best
}

func orbitSize(f monomial.Monomial) *big.Int {
	return new(big.Int).Lsh(big.NewInt(1), uint(f.OrbitLog2()))
}

func cheapestOfDegree(degree int, order []monomial.Row, request Request) (set monomial.Set, exists bool) {
	m, table := request.M, request.Table
	set = monomial.NewSet(m)
	var free []monomial.Row
	for _, row := range order {
		if f := row.Monomial(m); f < 1<<degree {
			set.Add(row)
		} else if f.Degree() <= degree {
			free = append(free, row)
		}
	}
	missing := request.Rows - set.Len()
	if missing < 0 || missing > len(free) {
		return set, false
	}
	costs := make([]float64, 1<<m)
	for row := monomial.Row(len(costs) - 1); row >= 0; row-- {
		costs[row] = table.LnError(row)
		f := row.Monomial(m)
		if f.Degree() != degree {
			continue
		}
		costs[row] = reliability.LnMixed(costs[row], row.Weight(), orbitSize(f), request.Alpha, table.Link())
		if !table.HasPatterns() {
			for below := range row.Below(m) {
				costs[row] = max(costs[row], costs[below]) // against rounding
			}
		}
	}
	slices.SortStableFunc(free, func(a, b monomial.Row) int { return cmp.Compare(costs[a], costs[b]) })
	for _, row := range free[:missing] {
		set.Add(row)
	}
	return set, true
}
