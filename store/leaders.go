package store

import (
	"cmp"
	"slices"

	"github.com/polarsweep/polarsweep/engine/measure"
)

// leaderCount is also in the SQL function best_codes, and may never fall.
const leaderCount = 100

// leaders marks, among the codes about to be written on a channel, all that fewer
// than leaderCount of the others beat in some order. So the best leaderCount of a
// whole ranking are always marked, and best_codes reads a few thousand rows for them
// with no index on any score.
func (b *preparedBatch) leaders(scores []measure.Scores, among []int) []bool {
	marked := make([]bool, len(b.Codes))
	var known []int
	for _, i := range among {
		// A minimum weight that is unknown may be found later, and turn out the best.
		if marked[i] = b.spectra[i].lightest.Weight == 0 || len(among) <= leaderCount; !marked[i] {
			known = append(known, i)
		}
	}
	for _, compare := range []func(i, j int) int{
		func(i, j int) int { return cmp.Compare(scores[i].SC, scores[j].SC) },
		func(i, j int) int { return cmp.Compare(-scores[j].ML, -scores[i].ML) }, // NaN last
		func(i, j int) int { return cmp.Compare(scores[i].Mixed, scores[j].Mixed) },
		func(i, j int) int {
			x, y := b.spectra[i].lightest, b.spectra[j].lightest
			if x.Weight != y.Weight {
				return cmp.Compare(y.Weight, x.Weight)
			}
			return cmp.Or(x.Count.Cmp(y.Count), cmp.Compare(scores[i].SC, scores[j].SC))
		},
	} {
		for _, i := range leastWithTies(known, compare) {
			marked[i] = true
		}
	}
	return marked
}

// leastWithTies returns the leaderCount least of some items, and any that tie with them.
func leastWithTies(items []int, compare func(i, j int) int) []int {
	var least []int
	cutoff, trimAt := -1, 4*leaderCount
	trim := func() {
		if slices.SortFunc(least, compare); len(least) > leaderCount {
			cutoff = least[leaderCount-1]
			least = slices.DeleteFunc(least, func(i int) bool { return compare(i, cutoff) > 0 })
		}
		trimAt = 4 * len(least)
	}
	for _, i := range items {
		if cutoff < 0 || compare(i, cutoff) <= 0 {
			if least = append(least, i); len(least) >= trimAt {
				trim()
			}
		}
	}
	trim()
	return least
}
