package search

// Fix the greatest degree r, and allow any rows of degree at most r. Each costs
// its error probability, and one of degree r also costs its 2^(r+|λ_f|) words.
// Trading a row for one with fewer words that is at least as reliable improves a
// set, so an optimum admits no such trade. Two things follow. Optima are
// decreasing, as a lower monomial is such a trade or, below degree r, comes first
// in the order. And a set that takes a row must take every more reliable row with
// fewer words.
//
// The rows of degree r are grouped by orbit size, and an optimum takes a most
// reliable prefix of each group. The groups are decided from the largest orbit
// down; the rows still open are the pool. A state is a choice of prefixes, and is
// dropped
//
//   - where another with as many rows is no worse in both costs, or
//   - where a known set is no worse than its ideal point: the least sum and,
//     apart from that, the fewest words with which the pool can complete it.
//
// Completing each state with the most reliable rows of the pool supplies the
// known sets. When no state is left, they are the front of that degree.

import (
	"cmp"
	"slices"
	"sort"

	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
)

// What the budget is charged.
const (
	stepsPerRow    = 4
	stepsPerChoice = 60
	stepsPerState  = 200
	bytesPerState  = 2 * 56 // with room to grow
	bytesPerChoice = 2 * 8
)

// cost is what rows add to a_wmin and to sc_bound.
type cost struct {
	words uint128
	sum   wide
}

var noCost = cost{sum: wideZero}

func (a cost) plus(b cost) cost { return cost{a.words.plus(b.words), a.sum.plus(b.sum)} }

// item is a row that is not required. Its index, or rank, orders it by reliability.
type item struct {
	row           monomial.Row
	degree, orbit int8 // the orbit has 2^orbit words
	term          wide
}

// choice takes a prefix of one group, after the choice at index previous in the
// trail. The first in the trail takes nothing.
type choice struct {
	previous    int32
	group, take int16
}

type state struct {
	cost
	choice int32 // index in the trail; until the state is kept, that of its parent
	take   int32 // rows of the latest group
	need   int32 // rows still to take
	worst  int32 // the greatest rank taken, or −1
}

// point is a known set: its last choice, completed from the pool after it.
type point struct {
	cost // the sum is cut to the bits that are scored
	choice
}

type knapsack struct {
	meter    *meter
	required monomial.Set
	base     wide // the sum of the required rows
	items    []item
	need     int // how many items a set takes

	degree int
	groups [][]int32 // of ranks; group 0 is empty, and then the orbits fall
	pool   pool
	trail  []choice
	points []point // words rise and sums fall
}

// pool holds the rows that are still open.
type pool struct {
	ranks       []int32
	prefixes    []cost    // of the most reliable j
	fewestWords []uint128 // of any j
}

func newKnapsack(table *reliability.Table, k int, required monomial.Set, meter *meter) *knapsack {
	s := &knapsack{meter: meter, required: required, base: wideZero, need: k - required.Len()}
	s.items = make([]item, 0, required.N())
	for _, row := range table.Order() {
		f, term := row.Monomial(table.M()), newWide(table.Term(row))
		if required.Has(row) {
			s.base = s.base.plus(term)
		} else {
			s.items = append(s.items, item{row, int8(f.Degree()), int8(f.OrbitLog2()), term})
		}
	}
	return s
}

func (s *knapsack) costOf(rank int32) cost {
	it := &s.items[rank]
	if int(it.degree) < s.degree {
		return cost{sum: it.term}
	}
	return cost{powerOfTwo(int(it.orbit)), it.term}
}

// solve sets s.points to the front of one degree, leaving the words of required
// rows uncounted. Call it for ascending degrees: the best sum so far stays as a
// point without words.
func (s *knapsack) solve(degree int) error {
	if len(s.points) > 0 {
		s.points = []point{{cost: cost{sum: s.points[len(s.points)-1].sum}}}
	}
	s.setDegree(degree)
	states := []state{{cost: cost{sum: s.base}, need: int32(s.need), worst: -1}}
	for group := 0; group < len(s.groups) && len(states) > 0; group++ {
		var err error
		if states, err = s.decide(group, states); err != nil {
			return err
		}
	}
	return nil
}

func (s *knapsack) setDegree(degree int) {
	s.degree, s.trail, s.pool.ranks = degree, []choice{{}}, s.pool.ranks[:0]
	byOrbit := make([][]int32, degree*(s.required.M()-degree+1)+1)
	for rank, it := range s.items {
		if int(it.degree) <= degree {
			s.pool.ranks = append(s.pool.ranks, int32(rank))
		}
		if int(it.degree) == degree {
			byOrbit[it.orbit] = append(byOrbit[it.orbit], int32(rank))
		}
	}
	s.groups = [][]int32{nil}
	for _, group := range slices.Backward(byOrbit) {
		if group != nil {
			s.groups = append(s.groups, group)
		}
	}
}

// isOpen reports whether a row is in the pool once a group is decided.
func (s *knapsack) isOpen(it *item, group int) bool {
	if int(it.degree) != s.degree {
		return int(it.degree) < s.degree
	}
	return group == 0 || it.orbit < s.items[s.groups[group][0]].orbit
}

// shrinkPool takes a group out of the pool.
func (s *knapsack) shrinkPool(group int) {
	p := &s.pool
	p.ranks = slices.DeleteFunc(p.ranks, func(rank int32) bool { return !s.isOpen(&s.items[rank], group) })
	p.prefixes = append(p.prefixes[:0], noCost)
	for j, rank := range p.ranks[:min(s.need, len(p.ranks))] {
		p.prefixes = append(p.prefixes, p.prefixes[j].plus(s.costOf(rank)))
	}
	p.fewestWords = slices.Grow(p.fewestWords[:0], len(p.ranks)+1)[:len(p.ranks)+1]
	clear(p.fewestWords)
	j := len(p.ranks)
	for _, open := range s.groups[group+1:] {
		j -= len(open)
	}
	for _, open := range slices.Backward(s.groups[group+1:]) {
		for _, rank := range open {
			p.fewestWords[j+1] = p.fewestWords[j].plus(s.costOf(rank).words)
			j++
		}
	}
}

// before counts the rows of the pool that are more reliable than a rank.
func (p *pool) before(rank int32) int32 {
	count, _ := slices.BinarySearch(p.ranks, rank)
	return int32(count)
}

// decide extends every state by every prefix of a group.
func (s *knapsack) decide(group int, states []state) ([]state, error) {
	s.shrinkPool(group)
	ranks := s.groups[group]
	prefixes, forces := []cost{noCost}, []int32{0}
	for take, rank := range ranks {
		prefixes = append(prefixes, prefixes[take].plus(s.costOf(rank)))
		forces = append(forces, s.pool.before(rank))
	}
	var next []state
	steps := 4 * stepsPerRow * len(s.pool.ranks)
	for _, parent := range states {
		forced, kept := s.pool.before(parent.worst), len(next)
		take, _ := slices.BinarySearch(ranks, parent.worst+1)
		for take = max(take, int(parent.need)-len(s.pool.ranks)); take <= len(ranks); take++ {
			child := state{parent.plus(prefixes[take]), parent.choice, int32(take), parent.need - int32(take), parent.worst}
			if forced = max(forced, forces[take]); forced > child.need {
				break
			}
			if take > 0 {
				child.worst = max(child.worst, ranks[take-1])
			}
			steps += stepsPerChoice
			if s.complete(child, group, forced) {
				next = append(next, child)
			}
		}
		bytes := int64(len(states)+len(next))*bytesPerState + int64(len(s.trail))*bytesPerChoice
		if err := s.meter.charge(steps+stepsPerState*(len(next)-kept), bytes); err != nil {
			return nil, err
		}
		steps = 0
	}
	next = undominated(next)
	for i := range next {
		s.trail = append(s.trail, choice{next[i].choice, int16(group), int16(next[i].take)})
		next[i].choice = int32(len(s.trail) - 1)
	}
	return next, nil
}

// complete records the state's most reliable completion, and reports whether
// another completion could still reach the front. Each must take the first
// forced rows of the pool.
func (s *knapsack) complete(child state, group int, forced int32) bool {
	greedy := child.plus(s.pool.prefixes[child.need])
	greedy.sum = greedy.sum.scored()
	fewest := s.pool.prefixes[forced].words
	if words := s.pool.fewestWords[child.need]; fewest.less(words) {
		fewest = words
	}
	ideal := cost{child.words.plus(fewest), greedy.sum}
	if _, matched := s.match(ideal); matched {
		return false
	}
	if at, matched := s.match(greedy); !matched {
		from, to := at, at
		if at > 0 && s.points[at-1].words == greedy.words {
			from--
		}
		for to < len(s.points) && !s.points[to].sum.less(greedy.sum) {
			to++
		}
		s.points = slices.Replace(s.points, from, to, point{greedy, choice{child.choice, int16(group), int16(child.take)}})
	}
	return ideal != greedy
}

// match counts the points with at most as many words as c, and reports whether
// one of them is no worse than c.
func (s *knapsack) match(c cost) (count int, matched bool) {
	count = sort.Search(len(s.points), func(i int) bool { return c.words.less(s.points[i].words) })
	return count, count > 0 && !c.sum.less(s.points[count-1].sum)
}

// undominated keeps, for each number of rows, the states that no other matches.
func undominated(states []state) []state {
	slices.SortFunc(states, func(a, b state) int {
		switch {
		case a.need != b.need:
			return cmp.Compare(a.need, b.need)
		case a.words.less(b.words) || a.words == b.words && a.sum.less(b.sum):
			return -1
		case a.cost != b.cost:
			return 1
		}
		return cmp.Compare(a.choice, b.choice)
	})
	kept := states[:0]
	for _, candidate := range states {
		if last := len(kept) - 1; last < 0 || candidate.need != kept[last].need || candidate.sum.less(kept[last].sum) {
			kept = append(kept, candidate)
		}
	}
	return kept
}

// unpack returns the set of a point of the current degree.
func (s *knapsack) unpack(p point) monomial.Set {
	set, need := s.required.Clone(), s.need
	for c := p.choice; c.group > 0; c = s.trail[c.previous] {
		for _, rank := range s.groups[c.group][:c.take] {
			set.Add(s.items[rank].row)
		}
		need -= int(c.take)
	}
	for rank := 0; need > 0; rank++ {
		if it := &s.items[rank]; s.isOpen(it, int(p.group)) {
			set.Add(it.row)
			need--
		}
	}
	return set
}
