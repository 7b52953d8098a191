package sweeper

import (
	"context"
	"maps"
	"slices"

	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// conclude returns what is left to store of a list, given the shortlist of all of
// it on each channel: the survivors, the front, and the proofs. Where whole is not
// nil it holds every code of the list, and is stored with them.
func (g *gauge) conclude(ctx context.Context, whole *store.Batch, shortlists []*shortlist) (_ []*store.Batch, err error) {
	kept, fronts := make([][]monomial.Set, len(shortlists)), make([][]monomial.Set, len(shortlists))
	for i, best := range shortlists {
		if fronts[i] = rowsOf(best.front); g.searchesFront() {
			if fronts[i], err = g.searchFront(ctx, i, g.Limits); err != nil {
				return nil, err
			}
		}
		kept[i] = distinct(rowsOf(best.survivors()), fronts[i])
	}
	all := whole
	if all == nil {
		if all, err = g.remeasure(ctx, distinct(kept...)); err != nil {
			return nil, err
		}
	}
	if !g.Containing { // such a list leaves some decreasing sets out, and so proves nothing
		exhaustive := g.candidate.Kind == config.Exhaustive
		for i, best := range shortlists {
			all.Channels[i].Proofs = best.proofs(exhaustive || best.Listed < g.candidate.Count, g.Alpha)
			if exhaustive && best.Unknown == 0 {
				all.Channels[i].Front = g.frontAmong(all, fronts[i], i)
			}
		}
	}
	if g.Keep == 0 {
		return []*store.Batch{all}, nil
	}
	batches := make([]*store.Batch, len(shortlists))
	for i := range batches {
		batches[i] = onChannel(all, kept[i], i)
	}
	return batches, nil
}

// remeasure measures codes that a part has examined already, now to the full depth.
func (g *gauge) remeasure(ctx context.Context, sets []monomial.Set) (*store.Batch, error) {
	depth := g.Depth
	if g.Keep == 0 {
		depth = measure.Depth{} // the parts have stored these codes in full
	}
	earlier := g.tally
	g.tally = store.Tally{Notes: map[string]int{}}
	batch, err := g.batchOf(ctx, sets, depth)
	delete(g.tally.Notes, noteUnknown) // the part has counted these
	maps.Copy(earlier.Notes, g.tally.Notes)
	g.tally = earlier
	return batch, err
}

// onChannel cuts a batch down to one channel and some of its codes.
func onChannel(all *store.Batch, kept []monomial.Set, channel int) *store.Batch {
	batch, on := &store.Batch{Family: all.Family}, all.Channels[channel]
	on.Scores, on.Front = nil, nil
	for _, rows := range kept {
		place := placeOf(all, rows)
		batch.Codes, on.Scores = append(batch.Codes, all.Codes[place]), append(on.Scores, all.Channels[channel].Scores[place])
	}
	for _, place := range all.Channels[channel].Front {
		on.Front = append(on.Front, placeOf(batch, all.Codes[place].Rows))
	}
	batch.Channels = []store.ChannelScores{on}
	return batch
}

// placeOf finds a code in a batch that is in mask order.
func placeOf(batch *store.Batch, rows monomial.Set) int {
	place, found := slices.BinarySearchFunc(batch.Codes, rows, func(c store.Code, rows monomial.Set) int { return c.Rows.Compare(rows) })
	if !found {
		panic("the code " + rows.Hex() + " is missing from its batch")
	}
	return place
}

func rowsOf(contenders []*contender) []monomial.Set {
	sets := make([]monomial.Set, len(contenders))
	for i, c := range contenders {
		sets[i] = c.rows
	}
	return sets
}

// distinct returns the sets of all the lists, each once, in mask order.
func distinct(lists ...[]monomial.Set) []monomial.Set {
	sets := slices.Concat(lists...)
	slices.SortFunc(sets, monomial.Set.Compare)
	return slices.CompactFunc(sets, monomial.Set.Equal)
}
