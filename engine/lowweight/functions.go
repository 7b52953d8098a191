package lowweight

import (
	"iter"
	"math/bits"
	"slices"
)

// choice is a function on the points of a shape, and the same modulo the symmetries.
type choice struct{ b, reduced vector }

// choices returns a basis of the functions at a level modulo the symmetries that
// change no color, and the dimension of those.
func (o *orbit) choices(shape []point, level int) (choices []choice, doublings int) {
	words := wordsFor(len(shape))
	recolored := newVector(len(shape))
	for y, p := range shape {
		if shade := o.colors[level][p.color]; shade.isHeld || shade.next[0] != shade.next[1] {
			recolored.flip(y)
		}
	}
	var symmetric, byColor, seen echelon
	for _, b := range o.affine(shape, o.symmetries[level]) {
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
	for _, b := range o.functions(shape, level) {
		if o.meter.spend(seen.insertSteps(b)) && seen.insert(b) >= 0 {
			reduced := slices.Clone(b)
			symmetric.reduce(reduced)
			choices = append(choices, choice{b, reduced})
		}
	}
	return choices, doublings
}

// affine returns the values on the points of each term in a set of affine terms.
func (o *orbit) affine(shape []point, terms affineTerms) []vector {
	count, words := bits.OnesCount32(uint32(terms)), wordsFor(len(shape))
	o.meter.spend(count * (100 + len(shape)))
	functions, values := make([]vector, count), make(vector, count*words)
	for i := range functions {
		b, k := values[i*words:][:words], bits.TrailingZeros32(uint32(terms))
		for y, p := range shape {
			b[y>>6] |= (uint64(p.position) | uint64(constantTerm)) >> k & 1 << (y & 63)
		}
		functions[i], terms = b, terms&(terms-1)
	}
	return functions
}

// functions returns a basis of the functions b that the code allows at a level.
func (o *orbit) functions(shape []point, level int) []vector {
	size, words := 1<<level, wordsFor(len(shape))
	checked := newVector(size)
	if start := (int(o.row)>>level | 1) << level; o.isFlat {
		o.holes.part(checked, start, size) // the other frozen rows are zero on the whole orbit
	} else {
		o.frozen.part(checked, start, size)
	}
	if checked.first() < 0 {
		checked = nil
	}
	held := newVector(len(shape))
	for y, p := range shape {
		if o.colors[level][p.color].isHeld {
			held.flip(y)
		}
	}
	// Each row of the system is b on the held points, its u on the checked rows, and b.
	conditions := words + len(checked)
	var system echelon
	var basis []vector
	bytes := 0
	for b := range o.candidates(shape, level) {
		equation := make(vector, conditions+words)
		bytes += 8 * len(equation)
		if !o.meter.spend(system.insertSteps(equation)+len(shape)+level*len(checked)) || !o.meter.hold(8*len(equation)) {
			return nil
		}
		for i, word := range b {
			equation[i], equation[conditions+i] = word&held[i], word
		}
		if checked != nil {
			u := equation[words:conditions]
			for y := range b.ones() {
				u.flip(int(shape[y].position))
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
func (o *orbit) candidates(shape []point, level int) iter.Seq[vector] {
	if o.isFlat {
		return slices.Values(o.affine(shape, constantTerm|affineTerms(o.row)&(1<<level-1)))
	}
	return func(yield func(vector) bool) {
		b := newVector(len(shape))
		for y := range shape {
			clear(b)
			if b.flip(y); !yield(b) {
				return
			}
		}
	}
}
