package lowweight

// The words of least weight in a code with no precoder.
//
// Here w_min is the weight of the lightest row. Take a word of that weight whose
// u starts at row i, and see it as a set of points z in GF(2)^m. It is built one
// coordinate at a time from a single point. Where bit j of i is 1, each point is
// doubled, with z_j = 0 and z_j = 1. Where it is 0, each point gets z_j = b(point)
// for some function b. The frozen rows are linear conditions on b, and so are the
// patterns: they hold b at zero on some points. If no later row is lighter than
// row i, the word is a flat and b is affine.
//
// Most choices of b lead to the same count. Let ℓ be an affine function of the
// lower coordinates such that z_j → z_j + ℓ maps the code to itself, as every ℓ
// does for a decreasing set. The map need not keep the patterns, so each point
// carries a color that says what they hold for it at the later coordinates
// (color.go). The number of ways to finish depends only on the colors and on b
// modulo such ℓ. So equal shapes are merged after each coordinate, an ℓ that
// changes no color is a factor 2, and the last b is counted by its dimension.

import (
	"encoding/binary"
	"iter"
	"math/big"
	"math/bits"
	"slices"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// countOrbits finds w_min and its count for a code with no precoder.
func (j *job) countOrbits() error {
	wMin, total := lightestRow(j.code), new(big.Int)
	o := newOrbits(j.code, j.meter)
	leastWeight := j.code.N()
	for _, row := range slices.Backward(j.code.Rows.Rows()) {
		leastWeight = min(leastWeight, row.Weight())
		if j.meter.err == nil && rowWeight(row, j.code.Puncture.Count) == wMin {
			total.Add(total, o.count(row, row.Weight() == leastWeight))
		}
	}
	if j.meter.err != nil {
		return j.meter.err
	}
	through := wMin
	if j.code.Puncture.Count == 0 && wMin > 1 {
		// The code lies in a Reed–Muller code, whose weights are even and skip to 1.5·w_min.
		through = min(max(wMin+1, wMin*3/2-1), j.code.Length())
	}
	j.known = spectrum.Spectrum{Terms: []spectrum.Term{{Weight: wMin, Count: total}}, ExactThrough: through}
	return nil
}

// orbits is what the rows of one code share.
type orbits struct {
	m       int
	meter   *meter
	palette palette
	frozen  vector // the rows that must be checked
	holes   vector // those of them that lie below a row of the code
	breaks  []symmetryBreak
}

func newOrbits(c code.Code, meter *meter) *orbits {
	m, closure := c.Rows.M(), c.Rows.Closure()
	meter.spend(10 * c.N())
	// The colors keep a word off the shortened positions, so their rows may count as free.
	holes := closure.Without(c.Rows).Without(c.Shorten.Positions(m))
	free := closure.Without(holes)
	return &orbits{
		m: m, meter: meter, palette: newPalette(c),
		frozen: free.Complement().Words(), holes: holes.Words(), breaks: findBreaks(free, holes, meter),
	}
}

// orbit counts the lightest words that start at one row.
type orbit struct {
	*orbits
	row        monomial.Row
	isFlat     bool
	symmetries symmetries
	colors     palette
}

// point is a position among the coordinates built so far, with its color.
type point struct {
	position uint16
	color    color
}

// shape is a word in the making. It stands for count words.
type shape struct {
	points []point
	count  *big.Int
}

func (o *orbits) count(row monomial.Row, isFlat bool) *big.Int {
	w := orbit{orbits: o, row: row, isFlat: isFlat}
	var isWhole bool
	w.symmetries, isWhole = o.symmetriesOf(row, isFlat)
	w.colors = o.palette.forRow(row)
	o.meter.spend(100 * o.m)
	if isFlat && isWhole && w.colors.isBlank() {
		return new(big.Int).Lsh(big.NewInt(1), uint(row.Monomial(o.m).OrbitLog2()))
	}
	last := bits.Len(uint(row.Monomial(o.m))) - 1
	if last < 0 {
		return big.NewInt(1)
	}
	held := o.meter.bytes
	shapes := []shape{{points: []point{{}}, count: big.NewInt(1)}}
	for level := range last {
		if row>>level&1 == 1 {
			w.double(shapes, level)
		} else {
			shapes = w.lift(shapes, level)
		}
	}
	total := new(big.Int)
	for _, s := range shapes {
		total.Add(total, s.count.Lsh(s.count, uint(len(w.functions(s.points, last)))))
	}
	o.meter.bytes = held
	return total
}

// double takes the shapes through a coordinate where the row has a one.
func (o *orbit) double(shapes []shape, level int) {
	for i, s := range shapes {
		if !o.meter.spend(50+4*len(s.points)) || !o.meter.hold(4*len(s.points)) {
			return
		}
		points := make([]point, 2*len(s.points))
		for y, p := range s.points {
			next := o.colors[level][p.color].next
			points[y], points[len(s.points)+y] = point{p.position, next[0]}, point{p.position | 1<<level, next[1]}
		}
		shapes[i].points = points
	}
}

// lift takes the shapes through a coordinate where the row has a zero.
func (o *orbit) lift(shapes []shape, level int) []shape {
	var lifted []shape
	index := map[string]int{}
	var key []byte
	for _, s := range shapes {
		choices, doublings := o.choices(s.points, level)
		count := s.count.Lsh(s.count, uint(doublings))
		b, reduced := newVector(len(s.points)), newVector(len(s.points))
		points := make([]point, len(s.points))
		for gray := uint64(1); o.meter.spend(80 + 3*len(points)); gray++ {
			key = key[:0]
			for y, p := range s.points {
				p = point{p.position | uint16(reduced.bit(y))<<level, o.colors[level][p.color].next[b.bit(y)]}
				points[y], key = p, binary.LittleEndian.AppendUint32(key, uint32(p.position)|uint32(p.color)<<16)
			}
			if at, ok := index[string(key)]; ok {
				lifted[at].count.Add(lifted[at].count, count)
			} else if o.meter.hold(200+8*len(points)) && o.meter.spend(400) {
				index[string(key)] = len(lifted)
				lifted = append(lifted, shape{slices.Clone(points), new(big.Int).Set(count)})
			}
			next := bits.TrailingZeros64(gray)
			if next >= len(choices) {
				break
			}
			b.add(choices[next].b)
			reduced.add(choices[next].reduced)
		}
		if o.meter.err != nil {
			return nil
		}
	}
	return lifted
}

// choice is a function on the points of a shape, and the same modulo the symmetries.
type choice struct{ b, reduced vector }

// choices returns a basis of the functions at a level modulo the symmetries that
// change no color, and the dimension of those.
func (o *orbit) choices(points []point, level int) (choices []choice, doublings int) {
	words := wordsFor(len(points))
	recolored := newVector(len(points))
	for y, p := range points {
		if shade := o.colors[level][p.color]; shade.isHeld || shade.next[0] != shade.next[1] {
			recolored.flip(y)
		}
	}
	var symmetric, byColor, seen echelon
	for _, b := range o.affine(points, o.symmetries[level]) {
		both := make(vector, 2*words)
		for i, word := range b {
			both[i], both[words+i] = word&recolored[i], word
		}
		if byColor.insert(both) >= 64*words {
			seen.insert(both[words:])
		}
		symmetric.insert(b)
	}
	doublings = len(seen.pivots)
	for _, b := range o.functions(points, level) {
		if o.meter.spend(seen.insertSteps(b)) && seen.insert(b) >= 0 {
			reduced := slices.Clone(b)
			symmetric.reduce(reduced)
			choices = append(choices, choice{b, reduced})
		}
	}
	return choices, doublings
}

// affine returns the values on the points of each term in a set of affine terms.
func (o *orbit) affine(points []point, terms affineTerms) []vector {
	count, words := bits.OnesCount32(uint32(terms)), wordsFor(len(points))
	o.meter.spend(count * (100 + len(points)))
	functions, values := make([]vector, count), make(vector, count*words)
	for i := range functions {
		b, k := values[i*words:][:words], bits.TrailingZeros32(uint32(terms))
		for y, p := range points {
			b[y>>6] |= (uint64(p.position) | uint64(constantTerm)) >> k & 1 << (y & 63)
		}
		functions[i], terms = b, terms&(terms-1)
	}
	return functions
}

// functions returns a basis of the functions b that the code allows at a level.
func (o *orbit) functions(points []point, level int) []vector {
	size, words := 1<<level, wordsFor(len(points))
	checked := newVector(size)
	if start := (int(o.row)>>level | 1) << level; o.isFlat {
		o.holes.part(checked, start, size) // the other frozen rows are zero on the whole orbit
	} else {
		o.frozen.part(checked, start, size)
	}
	if checked.first() < 0 {
		checked = nil
	}
	held := newVector(len(points))
	for y, p := range points {
		if o.colors[level][p.color].isHeld {
			held.flip(y)
		}
	}
	// Each row of the system is b on the held points, its u on the checked rows, and b.
	conditions := words + len(checked)
	var system echelon
	var basis []vector
	bytes := 0
	for b := range o.candidates(points, level) {
		equation := make(vector, conditions+words)
		bytes += 8 * len(equation)
		if !o.meter.spend(system.insertSteps(equation)+len(points)+level*len(checked)) || !o.meter.hold(8*len(equation)) {
			return nil
		}
		for i, word := range b {
			equation[i], equation[conditions+i] = word&held[i], word
		}
		if checked != nil {
			u := equation[words:conditions]
			for y := range b.ones() {
				u.flip(int(points[y].position))
			}
			u.transform()
			for i := range u {
				u[i] &= checked[i]
			}
		}
		if system.insert(equation) >= 64*conditions {
			basis = append(basis, equation[conditions:])
		}
	}
	o.meter.hold(-bytes)
	return basis
}

// candidates yields a basis of a space that holds every function allowed at a level.
func (o *orbit) candidates(points []point, level int) iter.Seq[vector] {
	if o.isFlat {
		return slices.Values(o.affine(points, constantTerm|affineTerms(o.row)&(1<<level-1)))
	}
	return func(yield func(vector) bool) {
		b := newVector(len(points))
		for y := range points {
			clear(b)
			if b.flip(y); !yield(b) {
				return
			}
		}
	}
}
