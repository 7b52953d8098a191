package sweeper

import (
	"context"
	"math"
	"slices"

	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// searchesFront reports whether the front comes from the exact search. It then
// needs no tracking, and is the same set of codes that the candidates front give.
func (t task) searchesFront() bool {
	return t.candidate.Kind == config.Exhaustive && t.Variant.IsPlain()
}

func (t task) newShortlist() *shortlist {
	return newShortlist(t.Keep, !t.searchesFront() && (t.Keep > 0 || t.candidate.Kind == config.Exhaustive))
}

// partCandidates returns the candidates of the task's part.
func (g *gauge) partCandidates(ctx context.Context) (candidates, error) {
	from, to := g.PartNo*g.PartSize, (g.PartNo+1)*g.PartSize
	if g.candidate.Kind == config.Reliable {
		sets, err := reliableList(ctx, g.task)
		if err != nil {
			return nil, err
		}
		return g.numbered(ctx, sets[min(from, len(sets)):min(to, len(sets))])
	}
	index, err := indexOf(ctx, g.Family, math.MaxInt)
	if err != nil {
		return nil, err
	}
	if g.N <= store.MaxNumberedN {
		return index.Range(from, to), nil
	}
	return func(yield func(int, monomial.Set) bool) {
		for _, set := range index.Range(from, to) {
			if !yield(store.Unnumbered, set) {
				return
			}
		}
	}, nil
}

// storePart measures one part of a list, and stores it with its shortlists.
func storePart(ctx context.Context, db *store.Store, id store.TaskID, t task) error {
	if len(t.channels) == 0 {
		return nil
	}
	g, err := newGauge(ctx, db, t)
	if err != nil {
		return err
	}
	list, err := g.partCandidates(ctx)
	if err != nil {
		return err
	}
	outcome := store.Outcome{Task: id, Parts: map[store.Part][]byte{}}
	var batch *store.Batch
	var depth measure.Depth // under keep, only the survivors are worth more
	if t.Keep == 0 {
		batch, depth = g.newBatch(), t.Depth
		outcome.Batches = append(outcome.Batches, batch)
	}
	shortlists := make([]*shortlist, len(t.channels))
	for i := range shortlists {
		shortlists[i] = t.newShortlist()
	}
	var offered contender
	listed, err := g.each(ctx, list, depth, func(c store.Code, result *measure.Result) {
		if batch != nil {
			addToBatch(batch, c, result)
		}
		for i, best := range shortlists {
			offered = g.contender(c.Rows, result.Min, result.Scores[i], i)
			best.offer(&offered)
		}
	})
	if err != nil {
		return err
	}
	for i, key := range t.listKeys() {
		shortlists[i].Listed = listed
		if outcome.Parts[t.part(key)], err = shortlists[i].encode(); err != nil {
			return err
		}
	}
	outcome.Tally = g.tally
	_, err = db.Commit(ctx, outcome)
	return err
}

// conclude returns the survivors, the front and the proofs of each of the task's
// lists whose parts are all finished. Every part calls it after its own commit, so
// the last one finds them so.
func conclude(ctx context.Context, db *store.Store, t task) (store.Outcome, error) {
	var merged []*shortlist
	var ready []reliability.Channel
	for _, channel := range t.channels {
		best := t.newShortlist()
		whole, err := db.Shortlists(ctx, t.listKey(channel), t.PartSize, t.Parts, func(part []byte) error { return best.merge(t.M(), part) })
		if err != nil {
			return store.Outcome{}, err
		}
		if whole {
			merged, ready = append(merged, best), append(ready, channel)
		}
	}
	if t.channels = ready; len(ready) == 0 {
		return store.Outcome{}, nil
	}
	g, err := newGauge(ctx, db, t)
	if err != nil {
		return store.Outcome{}, err
	}
	batches, err := g.finalBatches(ctx, merged)
	delete(g.tally.Notes, noteUnknown) // the parts have counted these
	return store.Outcome{Batches: batches, Lists: t.listKeys(), Tally: store.Tally{Notes: g.tally.Notes}}, err
}

// finalBatches returns a batch for each channel. A code that survives on several
// is measured once.
func (g *gauge) finalBatches(ctx context.Context, merged []*shortlist) ([]*store.Batch, error) {
	kept, fronts := make([][]monomial.Set, len(merged)), make([][]monomial.Set, len(merged))
	for i, best := range merged {
		kept[i], fronts[i] = rowsOf(best.survivors()), rowsOf(best.front)
		if g.searchesFront() {
			var err error
			if fronts[i], err = g.searchFront(ctx, i); err != nil {
				return nil, err
			}
		}
		kept[i] = distinct(kept[i], fronts[i])
	}
	depth := g.Depth
	if g.Keep == 0 {
		depth = measure.Depth{} // the parts have stored these codes in full
	}
	sets := distinct(kept...)
	all, err := g.batchOf(ctx, sets, depth)
	if err != nil {
		return nil, err
	}

	batches := make([]*store.Batch, len(merged))
	for i, best := range merged {
		on := all.Channels[i]
		front := g.frontOf(all, placesIn(sets, fronts[i]), i)
		certified := g.candidate.Kind == config.Exhaustive && best.Unknown == 0
		on.Scores, on.Proofs = nil, best.proofs(g.candidate.Kind == config.Exhaustive || best.Listed < g.candidate.Count, g.Alpha)
		batches[i] = &store.Batch{Family: g.Family}
		for at, place := range placesIn(sets, kept[i]) {
			batches[i].Codes, on.Scores = append(batches[i].Codes, all.Codes[place]), append(on.Scores, all.Channels[i].Scores[place])
			if certified && slices.Contains(front, place) {
				on.Front = append(on.Front, at)
			}
		}
		batches[i].Channels = []store.ChannelScores{on}
	}
	return batches, nil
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

// placesIn returns where each of some sets stands in a result of distinct.
func placesIn(all, some []monomial.Set) []int {
	places := make([]int, len(some))
	for i, set := range some {
		places[i], _ = slices.BinarySearchFunc(all, set, monomial.Set.Compare)
	}
	return places
}
