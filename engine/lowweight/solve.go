package lowweight

import (
	"math/bits"
)

// maxUnknowns lets a pattern on the unknowns fit one word. A tight block with
// more is split.
const maxUnknowns = 64

// combination is a pattern on the unknowns, with its verdicts on up to 64 checks.
type combination struct{ verdicts, pattern uint64 }

// solver is the scratch space of one linear system.
type solver struct {
	unknowns []int // the column of each unknown
	given    []int // the columns of the hard word and the memory
	effects  [maxUnknowns]uint64
	// The solutions so far are particular plus the span of the patterns in rows[:free].
	particular uint64
	rows       [maxUnknowns + 1]combination
	free       int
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
		if !sys.narrow(table[word:], word == 0) {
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
		moves[i].memory = s.apply(b, sys.rows[i].pattern, moves[i].word)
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
		count, words := b.size+s.checker.pacBits, max(1, wordsFor(b.checks))
		if b.hasCRC {
			count += (s.checker.crcBits + 7) / 8 << 8
		}
		if !s.meter.hold(count * (8*words + 17)) {
			return false
		}
		b.columns = columns{checkWords: words, table: make([]uint64, count*(words+2)), isSet: make([]bool, count)}
	}
	sys := &s.solver
	sys.unknowns = sys.unknowns[:0]
	for _, p := range s.zeros {
		sys.unknowns = append(sys.unknowns, s.column(b, int(p)))
	}
	sys.particular, sys.free, sys.given = 0, len(s.zeros), sys.given[:0]
	for i, word := range b.hard {
		s.give(b, i<<6, word)
	}
	s.give(b, b.size, m.pac)
	if b.hasCRC { // elsewhere the remainder passes through unread
		for first, rest := b.size+s.checker.pacBits, m.crc; rest != 0; first, rest = first+256, rest>>8 {
			sys.given = append(sys.given, s.column(b, first+int(rest&255)))
		}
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
func (sys *solver) narrow(table []uint64, isFirst bool) bool {
	target, reached := sys.target(table), uint64(0)
	for i, column := range sys.unknowns {
		sys.effects[i&63] = table[column]
		reached |= table[column]
	}
	if target&^reached != 0 {
		return false
	}
	rows := sys.rows[:sys.free+1]
	for i := range sys.free {
		if isFirst {
			rows[i] = combination{verdicts: sys.effects[i&63], pattern: 1 << (i & 63)}
		} else {
			rows[i].verdicts = combine(&sys.effects, rows[i].pattern)
		}
	}
	particular := &rows[sys.free]
	*particular = combination{verdicts: target ^ combine(&sys.effects, sys.particular), pattern: sys.particular}
	free := 0
	for i, row := range rows[:sys.free] {
		if row.verdicts == 0 {
			rows[free] = row
			free++
		} else {
			eliminate(row, rows[i+1:])
		}
	}
	sys.free, sys.particular = free, particular.pattern
	return particular.verdicts == 0
}

// target returns the verdicts that the unknowns must cancel.
func (sys *solver) target(table []uint64) (verdicts uint64) {
	for _, column := range sys.given {
		verdicts ^= table[column]
	}
	return verdicts
}

// eliminate clears the pivot's first verdict from the rows. It does not branch on
// them: they are as good as random.
func eliminate(pivot combination, rows []combination) {
	bit := bits.TrailingZeros64(pivot.verdicts) & 63
	for i := range rows {
		row := &rows[i]
		mask := -(row.verdicts >> bit & 1)
		row.verdicts ^= pivot.verdicts & mask
		row.pattern ^= pivot.pattern & mask
	}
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
