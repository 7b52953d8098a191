package spectrum

// The closed forms for the top layer I_r of a decreasing set. Each is a sum over
// choices of variables, and each inner sum folds into a short recurrence.
//
// Type I. The words of a pair {f,g} ⊂ I_r with d = gcd(f,g) are summed over every
// h | d. With h* = d/h of degree t and μ = r − deg h, the paper's term is
//
//	2^(r+μ−[f=g] + |λ_h| + |λ_f(f/h)| + |λ_g(g/h)| − |λ_fg(h*)|) · Π_j (2^c_j − 2^(j−1))
//
// where c_j = |J_fg(i)| for the j-th variable x_i of h*. Since J_f + J_g − J_fg = J_d
// at each variable of d, the exponent is r+μ−[f=g] + |λ_f| + |λ_g| − |λ_fg(d)| plus,
// for each variable of h, the number of variables of h* below it. Going up through
// d, a variable thus either joins h, for a factor 2^j, or joins h*, for a factor
// 2^c − 2^j, where j variables have joined h* so far. That is the recurrence for
// the number of matrices of rank t whose rows have c_1 ≤ c_2 ≤ … free entries.
// Type B1 is the same with d = f ∉ I and c = |J_f^I(i)|.
//
// Type II. For h of degree r−2, number the other variables from 0 and join a < b
// where h·x_a·x_b ∈ I_r. A set of μ disjoint pairs has the weight 2^(Σ(a+b−1) − Σα).
// Taking out the pair of the highest variable and renumbering the rest absorbs
// that pair's α. Its partners a are joined to everything below b, as I is
// decreasing, so all leave the same graph behind and only their number matters.

import (
	"math/bits"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// maxMu bounds μ: it is at most min(r, m−r), or (m−r+2)/2 with r ≥ 2.
const maxMu = monomial.MaxVariables / 2

// Indices into layerCounter.sums.
const (
	sumMinimum = iota
	sumII
	sumA1
	sumA2
	sumB1
	sumKinds
)

type layerCounter struct {
	set   monomial.Set
	m, r  int
	layer []monomial.Monomial
	sums  [sumKinds][maxMu + 1]uint256
}

func (c *layerCounter) has(f monomial.Monomial) bool { return c.set.Has(f.Row(c.m)) }

func (c *layerCounter) countMinimum() {
	for _, f := range c.layer {
		c.sums[sumMinimum][1].addShifted(1, f.OrbitLog2())
	}
}

func (c *layerCounter) countTypeII() {
	if c.r < 2 {
		return
	}
	all := monomial.Monomial(c.set.N() - 1)
	for _, h := range c.set.Layer(c.r - 2) {
		matchings := [maxMu + 2]uint256{{1}}
		for rest := all &^ h; rest.Degree() >= 2; {
			b := rest.Degree() - 1
			top := monomial.Monomial(1) << (bits.Len32(uint32(rest)) - 1)
			rest ^= top
			partners := 0
			for lower := rest; lower != 0 && c.has(h|top|lower&-lower); lower &= lower - 1 {
				partners++
			}
			for mu := min(partners-1, maxMu); mu >= 0; mu-- {
				matchings[mu+1].addProduct(&matchings[mu], (1<<(partners-mu)-1)<<(b-mu-1))
			}
		}
		for mu := 2; mu <= maxMu; mu++ {
			for i, word := range matchings[mu] {
				if word != 0 {
					c.sums[sumII][mu].addShifted(word, 64*i+c.r-2+2*mu+h.Lambda(h))
				}
			}
		}
	}
}

// rankCounts counts, by rank, the binary matrices whose rows may be nonzero only
// in their first c_1 ≤ c_2 ≤ … places. There are at most r(m−r) ≤ 64 such places
// and the zero matrix has a rank of its own, so every count fits 64 bits.
type rankCounts struct {
	byRank [maxMu + 1]uint64
	top    int // the greatest rank reached
}

func (rc *rankCounts) reset() { rc.byRank[0], rc.top = 1, 0 }

func (rc *rankCounts) addRow(places int) {
	if places > rc.top {
		rc.top++
		rc.byRank[rc.top] = 0
	}
	vectors := uint64(1) << (places & 63)
	for rank := rc.top; rank > 0; rank-- {
		span := uint64(1) << ((rank - 1) & 63)
		rc.byRank[rank] = rc.byRank[rank]*2*span + rc.byRank[rank-1]*(vectors-span)
	}
}

// countTypeA takes the quicker of two ways to the same sums.
func (c *layerCounter) countTypeA() {
	const fewPairs = 20_000 // not worth building a diagram for
	if pairs := len(c.layer) * len(c.layer) / 2; pairs > fewPairs {
		if levels := diagram(c.layer, c.m, c.r); diagramCost(levels) < pairs {
			c.countTypeAOver(levels)
			return
		}
	}
	c.countTypeAByPairs()
}

func (c *layerCounter) countTypeAByPairs() {
	lambdas := make([]int, len(c.layer))
	for i, f := range c.layer {
		lambdas[i] = f.Lambda(f)
	}
	var ranks rankCounts
	for i, f := range c.layer {
		for j, g := range c.layer[:i+1] {
			shift := c.r + lambdas[i] + lambdas[j]
			if i == j {
				shift--
			}
			ranks.reset()
			absent, apart := ^(f | g), c.r
			for common := f & g; common != 0; common &= common - 1 {
				places := (absent & (common&-common - 1)).Degree()
				ranks.addRow(places)
				shift -= places
				apart--
			}
			if apart >= 3 {
				c.sums[sumA1][apart].addShifted(1, shift+apart)
			}
			for t := max(1, 3-apart); t <= ranks.top; t++ {
				c.sums[sumA2][apart+t].addShifted(ranks.byRank[t], shift+apart+t)
			}
		}
	}
}

func (c *layerCounter) countTypeB() {
	var ranks rankCounts
	for f := range monomial.Monomial(c.set.N()) {
		if f.Degree() != c.r || c.has(f) {
			continue
		}
		ranks.reset()
		for rest := f; rest != 0; rest &= rest - 1 {
			x, places := rest&-rest, 0
			for lower := ^f & (x - 1); lower != 0 && c.has(f^x|lower&-lower); lower &= lower - 1 {
				places++
			}
			ranks.addRow(places)
		}
		for mu := 3; mu <= ranks.top; mu++ {
			c.sums[sumB1][mu].addShifted(ranks.byRank[mu], c.r+mu-1+f.Lambda(f))
		}
	}
}
