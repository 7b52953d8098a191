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
	unknowns []int                   // the column of each unknown
	given    []int                   // the columns of the hard word and the memory
	effects  [maxUnknowns + 1]uint64 // scratch: the verdicts of each unknown
	// The solutions so far are particular plus the span of the patterns in rows[:free].
	particular uint64
	rows       [maxUnknowns + 1]combination
	free       int
}

// solve tries every word of a tight block: its hard word plus a pattern on s.zeros.
func (s *search) solve(b *block, weight int32, m memory) {
	if !s.pose(b, m) {
		return
	}
	sys, table, unknowns := &s.solver, b.columns.table, len(s.zeros)
	// Most systems fail on their first checks, and a count needs no patterns.
	s.meter.spend(15 + unknowns*(4+unknowns/4))
	free, isSolvable := sys.screen(table)
	if !isSolvable {
		return
	}
	if !b.isLast || b.columns.checkWords > 1 {
		if !s.findPatterns(b) {
			return
		}
		free = sys.free
	}
	if b.isLast {
		s.record(weight, free)
	} else {
		s.trySolutions(b, weight, m)
	}
}

// trySolutions leaves the block with each solution in turn, in Gray order.
func (s *search) trySolutions(b *block, weight int32, m memory) {
	sys := &s.solver
	copy(b.word, b.hard)
	after := s.apply(b, sys.particular, b.word)
	for _, column := range sys.given {
		after = after.plus(b.columns.memory(column))
	}
	if !b.hasCRC {
		after.crc ^= m.crc
	}
	// A move is a difference between two solutions: that of their words, then of their memories.
	words, free, below := len(b.word), sys.free, len(s.moves)
	s.moves = append(s.moves, make(vector, free*(words+2))...)
	moves := s.moves[below:]
	for i := range free {
		move := moves[i*(words+2):]
		change := s.apply(b, sys.rows[i].pattern, move)
		move[words], move[words+1] = change.pac, change.crc
	}
	for gray := uint64(1); s.meter.spend(5+words) && weight <= s.bound; gray++ {
		s.leave(b, weight, after)
		next := bits.TrailingZeros64(gray)
		if next >= free {
			break
		}
		move := moves[next*(words+2):]
		b.word.add(move[:words])
		after = after.plus(memory{pac: move[words], crc: move[words+1]})
	}
	s.moves = s.moves[:below]
}

// pose starts the system of a block. It reports false if the meter has stopped.
func (s *search) pose(b *block, m memory) bool {
	if b.columns.table == nil && !s.addColumns(b) {
		return false
	}
	sys := &s.solver
	sys.unknowns = sys.unknowns[:len(s.zeros)]
	for i, p := range s.zeros {
		sys.unknowns[i] = s.column(b, int(p))
	}
	sys.given = sys.given[:0]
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

// screen solves the first 64 checks alone, and returns only the dimension of
// their solutions.
func (sys *solver) screen(table []uint64) (free int, isSolvable bool) {
	target, reached, unknowns := sys.target(table), uint64(0), len(sys.unknowns)
	verdicts := sys.effects[:unknowns+1]
	for i, column := range sys.unknowns {
		verdicts[i] = table[column]
		reached |= table[column]
	}
	if target&^reached != 0 {
		return 0, false
	}
	verdicts[unknowns] = target
	free = quotient(verdicts, unknowns)
	return free, verdicts[unknowns] == 0
}

// quotient reduces the vectors from count on modulo the span of those before
// them, and returns count less the rank of those. A vector v has the highest one
// of a pivot p just when v^p < v, so no branch is needed. The pivots go in pairs
// to halve the loads and stores.
func quotient(vectors []uint64, count int) (nullity int) {
	for i := 0; i < count; i += 2 {
		first, second, rest := vectors[i], uint64(0), vectors[i+1:]
		if i+1 < count {
			second, rest = min(rest[0], rest[0]^first), rest[1:]
			if second == 0 {
				nullity++
			}
		}
		if first == 0 {
			nullity++
		}
		for j, v := range rest {
			v = min(v, v^first)
			rest[j] = min(v, v^second)
		}
	}
	return nullity
}

// findPatterns solves all checks of a block, and reports whether they can be met.
func (s *search) findPatterns(b *block) bool {
	sys, unknowns := &s.solver, len(s.zeros)
	sys.particular, sys.free = 0, unknowns
	for i := range unknowns {
		sys.rows[i].pattern = 1 << i
	}
	for word := range b.columns.checkWords {
		s.meter.spend(20 + len(sys.given) + unknowns + sys.free*(6+unknowns/2))
		if !sys.narrow(b.columns.table[word:]) {
			return false
		}
	}
	return true
}

// narrow keeps the solutions that pass 64 more checks, whose verdicts stand at the
// start of each column in table. It reports whether any is left.
func (sys *solver) narrow(table []uint64) bool {
	for i, column := range sys.unknowns {
		sys.effects[i] = table[column]
	}
	rows := sys.rows[:sys.free+1]
	for i := range sys.free {
		rows[i].verdicts = sys.combine(rows[i].pattern)
	}
	particular := &rows[sys.free]
	*particular = combination{verdicts: sys.target(table) ^ sys.combine(sys.particular), pattern: sys.particular}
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

func (sys *solver) combine(pattern uint64) (sum uint64) {
	for ; pattern != 0; pattern &= pattern - 1 {
		sum ^= sys.effects[bits.TrailingZeros64(pattern)&63]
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
