package complete

// The coset split.
//
// Let x be the top variable, I0 the monomials of I that x does not divide, and I1
// those that it divides, with x removed. The word p0 + x·p1 has the halves p0 and
// p0 + p1. The words of I that vanish on the right half are those of I0 ∩ I1 on
// the left, and the words that vanish on the left are those of I1 on the right.
// What is left of I, the glue I0 \ I1, is the same on both halves. So the weight
// enumerator of the coset p + I is
//
//	W(I, p) = Σ over c in span(I0 \ I1) of W(I0 ∩ I1, p0 + c) · W(I1, p0 + p1 + c).
//
// Both factors are cosets of monomial codes again, and of the same code where I
// is decreasing. Each code keeps a table of the cosets it has seen. They have few
// distinct enumerators, so a sum counts pairs of them and multiplies each once.
//
// Translations shorten the sum. If x_i → x_i + 1 maps the coset p + I to itself,
// and changes the glue only by words of I0 ∩ I1, it maps the term of c to the
// term of c + ∂p0/∂x_i. Likewise x → x + 1 swaps the halves and adds p1 to c. The
// sum is constant on the cosets of the span of these shifts, and takes one term
// of each.

import (
	"math/bits"
	"slices"
)

// section is a monomial code on a subcube, with the cosets seen so far.
type section struct {
	m, k int
	set  anf

	// A leaf weighs each of its words. Any other section is split.
	words       []uint64
	left, right *section
	glue        anf
	glueSize    int
	translates  []int // the variables whose translation shifts the glue by a constant
	swaps       bool  // whether the translation of the top variable preserves the code

	narrow wordTable // for m ≤ wordVariables
	wide   map[string]handle
}

// handle names an enumerator of a splitter. Zero stands for work that was stopped.
type handle uint32

// splitter computes coset enumerators and holds their tables.
type splitter struct {
	sections    map[string]*section
	enumerators []enumerator
	byHash      wordTable
	bytes       int64

	work   *meter
	levels []level // indexed by m
	tally  tally
	key    []byte
}

// level is the scratch space of the one sum in progress at each length.
type level struct {
	pairs       pairCounts
	left, right anf
	free        []int
	shifts      []uint64
}

// Sizes of the bookkeeping around a section, a wide coset and an enumerator.
const (
	sectionBytes    = 320
	wideEntryBytes  = 64
	enumeratorBytes = 128
)

// reset drops every table.
func (s *splitter) reset() {
	*s = splitter{sections: map[string]*section{}, enumerators: make([]enumerator, 1), work: s.work}
}

// shape returns a section of the given monomials that no table holds.
func (s *splitter) shape(m int, set anf) *section {
	for len(s.levels) <= m {
		half := max(0, len(s.levels)-1)
		s.levels = append(s.levels, level{left: newANF(half), right: newANF(half)})
	}
	code := &section{m: m, k: set.count(), set: set}
	if m == 0 {
		return code
	}
	both, quotients := newANF(m-1), newANF(m-1)
	code.glue = newANF(m - 1)
	set.split(m, both, quotients)
	for w := range both {
		code.glue[w], both[w] = both[w]&^quotients[w], both[w]&quotients[w]
	}
	code.glueSize = code.glue.count()
	code.left, code.right = s.section(m-1, both), s.section(m-1, quotients)
	code.swaps = code.left == code.right
	return code
}

// section returns the shared section of the given monomials.
func (s *splitter) section(m int, set anf) *section {
	s.key = set.appendKey(append(s.key[:0], byte(m)))
	if code, ok := s.sections[string(s.key)]; ok {
		return code
	}
	key := string(s.key)
	code := s.shape(m, set)
	for i := range m - 1 {
		if set.derivativeIn(i, set) && code.glue.derivativeIn(i, code.left.set) {
			code.translates = append(code.translates, i)
		}
	}
	if code.isLeaf() {
		code.words = make([]uint64, 1, 1<<code.k)
		for f := range set.all() {
			for _, word := range code.words {
				code.words = append(code.words, word^truthTable(1<<f, m))
			}
		}
	}
	s.sections[key] = code
	s.bytes += int64(sectionBytes + 8*(3*len(set)+len(code.words)))
	return code
}

// isLeaf reports whether weighing every word is quicker than a split.
func (c *section) isLeaf() bool { return c.m <= wordVariables && c.k <= 7 }

// coset returns W(code, p) for a polynomial p with no monomial of the code.
func (s *splitter) coset(code *section, p anf) handle {
	if code.m <= wordVariables {
		if known := code.narrow.get(p[0]); known != 0 {
			return handle(known)
		}
		if code.isLeaf() {
			return s.narrowCoset(code, p[0])
		}
		return s.remember(code, p[0], s.sum(code, p))
	}
	s.key = p.appendKey(s.key[:0])
	if known, ok := code.wide[string(s.key)]; ok {
		return known
	}
	key := string(s.key)
	result := s.sum(code, p)
	if result != 0 {
		if code.wide == nil {
			code.wide = map[string]handle{}
		}
		code.wide[key] = result
		s.bytes += int64(wideEntryBytes + len(key))
	}
	return result
}

// sum splits a coset, and takes the terms in Gray-code order.
func (s *splitter) sum(code *section, p anf) handle {
	at := &s.levels[code.m]
	at.prepare(code, p)
	at.pairs.reset()
	times := uint64(1) << (code.glueSize - len(at.free))
	for gray := uint64(1); s.work.spend(16 * len(p)); gray++ {
		if code.m <= wordVariables+1 {
			at.pairs.add(s.lookUp(code.left, at.left[0]), s.lookUp(code.right, at.right[0]), times)
		} else {
			at.pairs.add(s.coset(code.left, at.left), s.coset(code.right, at.right), times)
		}
		next := bits.TrailingZeros64(gray)
		if next == len(at.free) {
			break
		}
		at.left.flip(at.free[next])
		at.right.flip(at.free[next])
	}
	return s.multiply(code, &at.pairs)
}

// prepare sets left and right to the halves of p, and free to the monomials of
// the glue that are left to sum over once the translations have been used.
func (at *level) prepare(code *section, p anf) {
	p.split(code.m, at.left, at.right)
	at.shifts, at.free = at.shifts[:0], at.free[:0]
	for _, i := range code.translates {
		if p.derivativeIn(i, code.set) {
			for w, glue := range code.glue {
				at.shifts = append(at.shifts, at.left.derivative(i, w)&glue)
			}
		}
	}
	if code.swaps && p.derivativeIn(code.m-1, code.set) {
		at.shifts = append(at.shifts, at.right...)
	}
	for w := range at.right {
		at.right[w] = (at.right[w] ^ at.left[w]) &^ code.right.set[w]
	}
	size, rest := len(code.glue), at.shifts
	for f := range code.glue.all() {
		if eliminate(rest, size, f) {
			rest = rest[size:]
		} else {
			at.free = append(at.free, f)
		}
	}
}

// eliminate does one step of Gaussian elimination on vectors of the given size
// that lie end to end. If any of them has monomial f it reports true, and then
// only the first one does.
func eliminate(vectors []uint64, size, f int) bool {
	found := false
	for from := 0; from < len(vectors); from += size {
		vector := anf(vectors[from : from+size])
		if !vector.has(f) {
			continue
		}
		for w := range vector {
			if found {
				vector[w] ^= vectors[w]
			} else {
				vector[w], vectors[w] = vectors[w], vector[w]
			}
		}
		found = true
	}
	return found
}

// lookUp is coset for one word and with no use of translations, which seldom
// preserve a coset far below the top.
func (s *splitter) lookUp(code *section, p uint64) handle {
	if known := code.narrow.get(p); known != 0 {
		return handle(known)
	}
	return s.narrowCoset(code, p)
}

func (s *splitter) narrowCoset(code *section, p uint64) handle {
	if code.isLeaf() {
		s.tally.start(code.k, code.m)
		values, counts := truthTable(p, code.m), s.tally.counts
		for _, word := range code.words {
			counts[bits.OnesCount64(values^word)]++
		}
		s.work.spend(100 + len(code.words))
		return s.remember(code, p, s.intern(s.tally.finish()))
	}
	half, glue := 1<<(code.m-1), code.glue[0]
	left := p & (1<<half - 1)
	right := (left ^ p>>half) &^ code.right.set[0]
	pairs := &s.levels[code.m].pairs
	pairs.reset()
	for c := glue; s.work.spend(16); c = (c - 1) & glue {
		pairs.add(s.lookUp(code.left, left^c), s.lookUp(code.right, right^c), 1)
		if c == 0 {
			break
		}
	}
	return s.remember(code, p, s.multiply(code, pairs))
}

func (s *splitter) remember(code *section, p uint64, result handle) handle {
	if result != 0 {
		s.bytes += code.narrow.put(p, uint64(result))
	}
	return result
}

// multiply returns the sum of the products of the pairs.
func (s *splitter) multiply(code *section, pairs *pairCounts) handle {
	s.tally.start(code.k, code.m)
	s.work.spend(len(s.tally.counts))
	s.addProducts(&s.tally, pairs)
	if s.work.err != nil {
		return 0
	}
	return s.intern(s.tally.finish())
}

func (s *splitter) addProducts(sum *tally, pairs *pairCounts) {
	for _, p := range pairs.pairs {
		if s.work.err != nil {
			return
		}
		sum.addProduct(&s.enumerators[p.left], &s.enumerators[p.right], p.count, s.work)
	}
}

// intern returns the one handle of all enumerators equal to e.
func (s *splitter) intern(e *enumerator) handle {
	hash := e.hash()
	for known := s.byHash.get(hash); known != 0; known = s.byHash.get(hash) {
		if s.enumerators[known].equal(e) {
			return handle(known)
		}
		hash++
	}
	added := len(s.enumerators)
	s.enumerators = append(s.enumerators, enumerator{slices.Clone(e.weights), slices.Clone(e.counts), e.limbs})
	s.bytes += s.byHash.put(hash, uint64(added)) + int64(enumeratorBytes+4*len(e.weights)+8*len(e.counts))
	return handle(added)
}
