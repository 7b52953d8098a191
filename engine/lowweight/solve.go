package lowweight

import (
	"math/bits"
)

// maxUnknowns lets a pattern on the unknowns fit one word. A tight block with
// more is split.
const maxUnknowns = 64

// columns holds the linear map of a block: from each position of its word, and
// each bit of the memory before it, to the verdicts of its checks and the memory
// after it. A column is computed when first asked for.
type columns struct {
	checkWords int
	table      []uint64 // for each column: checkWords of verdicts, then memory.pac and memory.crc
	isSet      []bool
}

// column returns where a column starts in b.columns.table. The block's positions
// come first, then the bits of memory.pac, then those of memory.crc.
func (s *search) column(b *block, index int) int {
	if !b.columns.isSet[index] {
		s.setColumn(b, index)
	}
	return index * (b.columns.checkWords + 2)
}

func (s *search) setColumn(b *block, index int) {
	s.meter.spend(20 + 3*b.size)
	var m memory
	switch bit := index - b.size; {
	case bit >= s.checker.pacBits:
		m.crc = 1 << (bit - s.checker.pacBits)
	case bit >= 0:
		m.pac = 1 << bit
	}
	words := b.columns.checkWords
	column, check := b.columns.table[index*(words+2):], 0
	for i, kind := range s.checker.kinds[b.first : b.first+b.size] {
		var u, want uint64
		if index < b.size && i&^index == 0 {
			u = 1
		}
		want, m = s.checker.step(b.first+i, u, m)
		if kind.isChecked() {
			column[check>>6] |= (u ^ want) << (check & 63)
			check++
		}
	}
	column[words], column[words+1] = m.pac, m.crc
	b.columns.isSet[index] = true
}

// solver is the scratch space of one linear system.
type solver struct {
	unknowns [maxUnknowns]int // the column of each unknown
	given    []int            // the columns of the hard word and the memory
	// The solutions so far are particular plus the span of kernel[:free].
	particular uint64
	kernel     [maxUnknowns]uint64
	free       int

	pivots [64]struct{ verdicts, pattern uint64 }
}

// move is a difference between two solutions of a block.
type move struct {
	word   vector
	memory memory
}

// solve tries every word of a tight block: its hard word plus a pattern on s.zeros.
func (s *search) solve(b *block, weight int32, m memory) {
	if !s.pose(b, m) {
		return
	}
	sys, table, unknowns := &s.solver, b.columns.table, len(s.zeros)
	for word := range b.columns.checkWords {
		s.meter.spend(10 + len(sys.given) + unknowns + sys.free*(4+unknowns/3))
		if !sys.narrow(table[word:], unknowns, word == 0) {
			return
		}
	}
	if b.isLast {
		s.record(weight, sys.free)
		return
	}

	copy(b.word, b.hard)
	after := s.apply(b, sys.particular, b.word)
	for _, column := range sys.given {
		after = after.plus(b.columns.memory(column))
	}
	if !b.hasCRC {
		after.crc ^= m.crc
	}
	for len(b.kernel) < sys.free {
		b.kernel = append(b.kernel, move{word: newVector(b.size)})
	}
	moves := b.kernel[:sys.free]
	for i := range moves {
		clear(moves[i].word)
		moves[i].memory = s.apply(b, sys.kernel[i], moves[i].word)
	}
	for gray := uint64(1); s.meter.spend(5+len(b.word)) && weight <= s.bound; gray++ {
		s.leave(b, weight, after)
		next := bits.TrailingZeros64(gray)
		if next >= len(moves) {
			return
		}
		b.word.add(moves[next].word)
		after = after.plus(moves[next].memory)
	}
}

// pose starts the system of a block. It reports false if the meter has stopped.
func (s *search) pose(b *block, m memory) bool {
	if b.columns.table == nil {
		count, words := b.size+s.checker.pacBits+s.checker.crcBits, wordsFor(b.checks)
		if !s.meter.hold(count * (8*words + 17)) {
			return false
		}
		b.columns = columns{checkWords: words, table: make([]uint64, count*(words+2)), isSet: make([]bool, count)}
	}
	sys := &s.solver
	for i, p := range s.zeros {
		sys.unknowns[i], sys.kernel[i] = s.column(b, int(p)), 1<<i
	}
	sys.particular, sys.free, sys.given = 0, len(s.zeros), sys.given[:0]
	for i, word := range b.hard {
		s.give(b, i<<6, word)
	}
	s.give(b, b.size, m.pac)
	if b.hasCRC { // elsewhere the remainder passes through unread
		s.give(b, b.size+s.checker.pacBits, m.crc)
	}
	return s.meter.spend(20 + 2*len(s.zeros) + 3*len(sys.given))
}

// give adds to the given columns those that mask marks, counting from first.
func (s *search) give(b *block, first int, mask uint64) {
	for ; mask != 0 && s.meter.err == nil; mask &= mask - 1 {
		s.solver.given = append(s.solver.given, s.column(b, first+bits.TrailingZeros64(mask)))
	}
}

// narrow keeps the solutions that pass 64 more checks, whose verdicts stand at the
// start of each column in table. It reports whether any is left.
func (sys *solver) narrow(table []uint64, unknowns int, isFirst bool) bool {
	var target, reached uint64
	for _, column := range sys.given {
		target ^= table[column]
	}
	var effects [maxUnknowns]uint64
	for i, column := range sys.unknowns[:unknowns] {
		effects[i] = table[column]
		reached |= table[column]
	}
	if target&^reached != 0 {
		return false
	}
	var pivots uint64
	free := 0
	for i, pattern := range sys.kernel[:sys.free] {
		verdicts := effects[i]
		if !isFirst {
			verdicts = combine(&effects, pattern)
		}
		if verdicts, pattern = sys.reduce(pivots, verdicts, pattern); verdicts == 0 {
			sys.kernel[free] = pattern
			free++
			continue
		}
		pivot := &sys.pivots[bits.TrailingZeros64(verdicts)]
		pivot.verdicts, pivot.pattern = verdicts, pattern
		pivots |= verdicts & -verdicts
	}
	sys.free = free
	target, sys.particular = sys.reduce(pivots, target^combine(&effects, sys.particular), sys.particular)
	return target == 0
}

// reduce clears the verdicts at the given pivots.
func (sys *solver) reduce(pivots, verdicts, pattern uint64) (uint64, uint64) {
	for verdicts&pivots != 0 {
		pivot := &sys.pivots[bits.TrailingZeros64(verdicts&pivots)&63]
		verdicts ^= pivot.verdicts
		pattern ^= pivot.pattern
	}
	return verdicts, pattern
}

func combine(effects *[maxUnknowns]uint64, pattern uint64) (sum uint64) {
	for ; pattern != 0; pattern &= pattern - 1 {
		sum ^= effects[bits.TrailingZeros64(pattern)&63]
	}
	return sum
}

// apply adds a pattern on the unknowns to a word, and returns what it adds to the
// memory after the block.
func (s *search) apply(b *block, pattern uint64, word vector) (m memory) {
	s.meter.spend(10 + 2*bits.OnesCount64(pattern))
	for ; pattern != 0; pattern &= pattern - 1 {
		i := bits.TrailingZeros64(pattern)
		word.flip(int(s.zeros[i]))
		m = m.plus(b.columns.memory(s.solver.unknowns[i]))
	}
	return m
}

func (c *columns) memory(column int) memory {
	return memory{pac: c.table[column+c.checkWords], crc: c.table[column+c.checkWords+1]}
}
