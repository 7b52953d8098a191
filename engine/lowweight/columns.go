package lowweight

// columns holds the linear map of a block: from each position of its word, and
// the memory before it, to the verdicts of its checks and the memory
// after it. A column is computed when first asked for.
type columns struct {
	checkWords int
	table      []uint64 // for each column: checkWords of verdicts, then memory.pac and memory.crc
	isSet      []bool
}

// addColumns makes room for the columns of a block, if the budget has it.
func (s *search) addColumns(b *block) bool {
	count, words := b.size+s.checker.pacBits, max(1, wordsFor(b.checks))
	if b.hasCRC {
		count += (s.checker.crcBits + 7) / 8 << 8
	}
	if !s.meter.hold(count * (8*words + 17)) {
		return false
	}
	b.columns = columns{checkWords: words, table: s.words.take(count * (words + 2)), isSet: make([]bool, count)}
	return true
}

// column returns where a column starts in b.columns.table. The block's positions
// come first, then the bits of memory.pac, then the 256 values of each byte of
// memory.crc.
func (s *search) column(b *block, index int) int {
	if !b.columns.isSet[index] {
		s.setColumn(b, index)
	}
	return index * (b.columns.checkWords + 2)
}

func (s *search) setColumn(b *block, index int) {
	s.meter.spend(20 + 3*b.size)
	var m memory
	switch offset := index - b.size; {
	case offset >= s.checker.pacBits:
		entry := offset - s.checker.pacBits
		m.crc = uint64(entry&255) << (entry >> 8 * 8)
	case offset >= 0:
		m.pac = 1 << offset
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

func (c *columns) memory(column int) memory {
	return memory{pac: c.table[column+c.checkWords], crc: c.table[column+c.checkWords+1]}
}
