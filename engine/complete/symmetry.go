package complete

import (
	"math/bits"
	"slices"
)

// maxGlue bounds the dimension of a sum, so that its vectors and the number of
// its terms fit a word.
const maxGlue = 62

// substitution replaces x_i by x_i + x_j + 1, less the parts that it leaves out.
type substitution struct {
	xi, xj int // as monomials; xj is 0 where it is left out
	one    bool
}

// added returns the monomials that the substitution adds to f, or −1 for each
// that it does not.
func (s substitution) added(f int) (byVariable, byOne int) {
	byVariable, byOne = -1, -1
	if f&s.xi == 0 {
		return byVariable, byOne
	}
	if s.xj != 0 {
		byVariable = f&^s.xi | s.xj
	}
	if s.one {
		byOne = f &^ s.xi
	}
	if byVariable == byOne {
		return -1, -1
	}
	return byVariable, byOne
}

// preserves reports whether the substitution maps the span of set to itself.
func (s substitution) preserves(set anf) bool {
	i, j := bits.TrailingZeros(uint(s.xi)), bits.TrailingZeros(uint(s.xj))
	for w := range set {
		quotients := set.derivative(i, w)
		var added uint64
		if s.one {
			added = quotients
		}
		// x_j leaves the quotients that it divides as they are, which cancels the
		// constant's share, and raises the others.
		switch {
		case s.xj == 0:
		case j < wordVariables:
			added = (added ^ quotients&^lacking[j]) | (quotients&lacking[j])<<s.xj
		case w<<wordVariables&s.xj != 0:
			added = (added ^ quotients) | set.derivative(i, w-s.xj>>wordVariables)
		}
		if added&^set[w] != 0 {
			return false
		}
	}
	return true
}

// linearMap is a map g of the span of the glue, as the rows of g − 1: coordinate
// k of g(v) differs from that of v by the parity of row k and v.
type linearMap []uint64

func (g linearMap) flips(k int, v uint64) bool { return bits.OnesCount64(g[k]&v)&1 == 1 }

// change returns g(v) − v.
func (g linearMap) change(v uint64) uint64 {
	var change uint64
	for _, row := range slices.Backward(g) {
		change = change<<1 | uint64(bits.OnesCount64(row&v)&1)
	}
	return change
}

// group holds affine substitutions that permute the terms of a code's top sum.
type group struct {
	// basis lists the glue so that a triangular substitution adds only later
	// monomials to each.
	basis []int
	// triangular generates a 2-group. It is listed so that each tail of the list
	// generates a subgroup that is normal in the one before.
	triangular []linearMap
	// blocks holds x_i → x_i + x_j and x_j → x_j + x_i for each pair of adjacent
	// variables where both preserve the code.
	blocks [][2]linearMap
}

// symmetries finds the group of a code whose glue has at most maxGlue monomials.
// The top variable stays as it is.
func symmetries(code *section) *group {
	g := &group{basis: slices.AppendSeq(make([]int, 0, code.glueSize), code.glue.all())}
	slices.SortFunc(g.basis, func(e, f int) int {
		return (bits.OnesCount(uint(f))-bits.OnesCount(uint(e)))<<code.m + e - f
	})
	variables := code.m - 1
	rows := make([]uint64, 0, len(g.basis)*variables*(variables+3)/2)
	action := func(s substitution) linearMap {
		from := len(rows)
		rows = append(rows, make([]uint64, len(g.basis))...)
		if !g.fill(rows[from:], s, code.glue) || !s.preserves(code.set) {
			rows = rows[:from]
			return nil
		}
		return rows[from:]
	}
	for gap := 1; gap < variables; gap++ {
		for i := range variables - gap {
			s := substitution{xi: 1 << i, xj: 1 << (i + gap)}
			forward := action(s)
			if forward == nil {
				s.one = true
				forward = action(s)
			}
			if forward == nil {
				continue
			}
			g.triangular = append(g.triangular, forward)
			if gap > 1 {
				continue
			}
			if backward := action(substitution{s.xj, s.xi, s.one}); backward != nil {
				g.blocks = append(g.blocks, [2]linearMap{forward, backward})
			}
		}
	}
	for i := range variables {
		if translation := action(substitution{xi: 1 << i, one: true}); translation != nil {
			g.triangular = append(g.triangular, translation)
		}
	}
	return g
}

// fill writes the action of s on the glue, and reports whether it moves anything.
func (g *group) fill(action linearMap, s substitution, glue anf) (moves bool) {
	for column, f := range g.basis {
		byVariable, byOne := s.added(f)
		for _, image := range [2]int{byVariable, byOne} {
			if image >= 0 && glue.has(image) {
				action[slices.Index(g.basis, image)] ^= 1 << column
				moves = true
			}
		}
	}
	return moves
}

// polynomial writes the polynomial whose coordinates are v.
func (g *group) polynomial(v uint64, p anf) {
	clear(p)
	for ; v != 0; v &= v - 1 {
		p.flip(g.basis[bits.TrailingZeros64(v)])
	}
}
