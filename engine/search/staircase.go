package search

import "slices"

// cost is what rows add to a_wmin and to sc_bound.
type cost struct {
	words uint128
	sum   wide
}

var noCost = cost{sum: wideZero}

func (c cost) plus(other cost) cost {
	c.setTotal(&c, &other)
	return c
}

// setTotal sets c to a + b. The inner loops use it to save copies.
func (c *cost) setTotal(a, b *cost) { c.words, c.sum = a.words.plus(b.words), a.sum.plus(b.sum) }

// staircase keeps the states that no other matches, that is, equals or beats in
// both costs. New states gather in a short list, so that adding one does not move
// a long one.
type staircase struct {
	settled, recent []state // in each, words rise and sums fall
}

const maxRecent = 64

// locate counts the states with at most as many words as c, and reports whether
// one of them matches c.
func locate(states []state, c *cost) (count int, matched bool) {
	for end := len(states); count < end; {
		if middle := (count + end) / 2; c.words.less(states[middle].words) {
			end = middle
		} else {
			count = middle + 1
		}
	}
	return count, count > 0 && !c.sum.less(states[count-1].sum)
}

func (s *staircase) matches(c *cost) bool {
	_, matched := locate(s.settled, c)
	if !matched {
		_, matched = locate(s.recent, c)
	}
	return matched
}

func (s *staircase) size() int { return len(s.settled) + len(s.recent) }

// add takes in a state that is not matched.
func (s *staircase) add(added *state) {
	from, _ := locate(s.recent, &added.cost)
	to := from
	if from > 0 && s.recent[from-1].words == added.words {
		from--
	}
	for to < len(s.recent) && !s.recent[to].sum.less(added.sum) {
		to++
	}
	s.recent = slices.Replace(s.recent, from, to, *added)
	if count := len(s.recent); count > maxRecent && count*count > 4*len(s.settled) {
		s.all()
	}
}

// all returns the states by ascending words. They stay valid until the next add.
func (s *staircase) all() []state {
	if len(s.recent) == 0 {
		return s.settled
	}
	// Merge from the back. A recent state beats a settled one with as many words.
	old := len(s.settled) - 1
	s.settled = append(s.settled, s.recent...)
	merged := s.settled
	for i := len(s.recent) - 1; i >= 0; {
		if old >= 0 && !merged[old].words.less(s.recent[i].words) {
			merged[old+i+1] = merged[old]
			old--
		} else {
			merged[old+i+1] = s.recent[i]
			i--
		}
	}
	kept := old + 2
	for i := kept; i < len(merged); i++ {
		if merged[i].sum.less(merged[kept-1].sum) {
			merged[kept] = merged[i]
			kept++
		}
	}
	s.settled, s.recent = merged[:kept], s.recent[:0]
	return s.settled
}
