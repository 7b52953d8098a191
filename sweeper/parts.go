package sweeper

import (
	"context"
	"math"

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
	index, err := g.space().index(ctx, math.MaxInt)
	if err != nil {
		return nil, err
	}
	if g.N <= store.MaxNumberedN && !g.Containing {
		return index.Range(from, to), nil // the list that gives the numbers
	}
	var sets []monomial.Set
	for _, set := range index.Range(from, to) {
		sets = append(sets, set.Clone())
	}
	return g.numbered(ctx, sets)
}

// measurePart measures the task's part of its list. It returns a shortlist for
// each channel, and unless the task has keep, a batch of all the codes.
func (g *gauge) measurePart(ctx context.Context) (*store.Batch, []*shortlist, error) {
	list, err := g.partCandidates(ctx)
	if err != nil {
		return nil, nil, err
	}
	var batch *store.Batch
	var depth measure.Depth // under keep, only the survivors are worth more
	if g.Keep == 0 {
		batch, depth = g.newBatch(g.PartSize), g.Depth
	}
	shortlists := make([]*shortlist, len(g.channels))
	for i := range shortlists {
		shortlists[i] = g.newShortlist()
	}
	if g.Keep > 0 && g.searchesFront() {
		list = g.screened(list, shortlists)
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
	for _, best := range shortlists {
		best.Listed += listed
	}
	return batch, shortlists, err
}

// screened passes over the plain decreasing sets that, even by the lower bounds on
// their scores, no shortlist has room for. It counts them all the same.
func (g *gauge) screened(list candidates, shortlists []*shortlist) candidates {
	return func(yield func(int, monomial.Set) bool) {
		for number, set := range list {
			result, wanted := g.meter.Floor(set), false
			for i, best := range shortlists {
				floor := result.Scores[i]
				if g.Alpha != 1 {
					floor.Mixed = floor.Log10Mixed(result.Min, g.Alpha, g.tables[i].Link())
				}
				wanted = wanted || best.hasRoomFor(result.Min, floor)
			}
			if wanted {
				if !yield(number, set) {
					return
				}
				continue
			}
			g.tally.Examined++
			for _, best := range shortlists {
				best.Listed++
				best.Codes++
			}
		}
	}
}

// storePart stores one part of a longer list, with its shortlists.
func storePart(ctx context.Context, db *store.Store, id store.TaskID, t task) error {
	if len(t.channels) == 0 {
		return nil
	}
	g, err := newGauge(ctx, db, t)
	if err != nil {
		return err
	}
	batch, shortlists, err := g.measurePart(ctx)
	if err != nil {
		return err
	}
	outcome := store.Outcome{Task: id, Tally: g.tally, Parts: map[store.Part][]byte{}}
	if batch != nil {
		outcome.Batches = []*store.Batch{batch}
	}
	for i, key := range t.listKeys() {
		if outcome.Parts[t.part(key)], err = shortlists[i].encode(); err != nil {
			return err
		}
	}
	_, err = db.Commit(ctx, outcome)
	return err
}

// mergeParts concludes each of the task's lists whose parts are all finished. Every
// part calls it after its own commit, so the last one finds them so.
func mergeParts(ctx context.Context, db *store.Store, t task) (store.Outcome, error) {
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
	batches, err := g.conclude(ctx, nil, merged)
	return store.Outcome{Batches: batches, Lists: t.listKeys(), Tally: g.tally}, err
}
