package sweeper

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/search"
	"github.com/polarsweep/polarsweep/store"
)

// searchFront returns the front of the plain mother codes on one of the channels.
func (t task) searchFront(ctx context.Context, channel int, limits budget.Limits) ([]monomial.Set, error) {
	key := tableKeyOf(t.Family, t.channels[channel])
	key.shorten, key.puncture = code.Pattern{}, code.Pattern{}
	table, err := key.table(ctx)
	if err != nil {
		return nil, err
	}
	shortened := t.Variant.Shorten.Positions(t.M())
	sets, err := search.Front(ctx, table, t.rows()+shortened.Len(), shortened.Closure(), limits)
	for i, mother := range sets {
		sets[i] = mother.Without(shortened)
	}
	return sets, err
}

// affordableFront returns the front on the first channel, unless the spectra of its
// points are past the budget. The greatest lengths have 100,000 points, at seconds
// for each.
func (t task) affordableFront(ctx context.Context, searchLimits budget.Limits) ([]monomial.Set, error) {
	sets, err := t.searchFront(ctx, 0, searchLimits)
	if err != nil {
		return nil, err
	}
	const stepsPerPair = 20
	steps := 0.0
	for _, set := range sets {
		top := float64(set.Len() - set.Without(monomial.OfDegree(set.Degree(), t.M())).Len())
		steps += stepsPerPair * top * top / 2
	}
	if limit := t.Limits.OrDefault().Steps; steps > limit {
		work := fmt.Sprintf("counting the light words of the front's %d codes", len(sets))
		return nil, &budget.ExceededError{Work: work, Resource: budget.Steps, Log10: math.Log10(steps), Limit: limit}
	}
	return sets, nil
}

// probeFronts tries the longest of some fronts, so that a sweep which cannot afford
// it is refused before it starts.
func probeFronts(ctx context.Context, place string, lists []plannedList) error {
	const quickToFail = 2048 // rows in or out, up to which a job finds out soon enough
	if len(lists) == 0 {
		return nil
	}
	longest := slices.MaxFunc(lists, func(a, b plannedList) int { return cmp.Compare(a.freedom(), b.freedom()) })
	if longest.freedom() <= quickToFail {
		return nil
	}
	// At these lengths the spectra take over a hundred times the steps of the search,
	// so a search that passes this share shows them to be past the whole.
	limits := longest.Limits.OrDefault()
	_, err := longest.affordableFront(ctx, budget.Limits{Steps: limits.Steps / 40, Bytes: limits.Bytes})
	if exceeded, ok := errors.AsType[*budget.ExceededError](err); ok && exceeded.Resource == budget.Steps && exceeded.Log10 == 0 {
		err = &budget.ExceededError{Work: "counting the light words of its codes", Resource: budget.Steps, Limit: limits.Steps}
	}
	if err != nil {
		return fmt.Errorf("%s: the front of %s is too large, so take reliable:M or a construction: %w", place, Describe(longest.Family), err)
	}
	return nil
}

func (g *gauge) frontBatch(ctx context.Context) (*store.Batch, error) {
	sets, err := g.affordableFront(ctx, g.Limits)
	if err != nil {
		return nil, err
	}
	batch, err := g.batchOf(ctx, distinct(sets), g.Depth)
	if err != nil {
		return nil, err
	}
	if g.Variant.IsPlain() {
		batch.Channels[0].Front = g.frontAmong(batch, sets, 0)
	} else {
		g.tally.Notes[notePlainFront]++
	}
	return batch, nil
}

// frontAmong returns the places in a batch of a front on one of its channels. It
// drops a point that ties with a better one in log10, the form that is stored.
func (g *gauge) frontAmong(batch *store.Batch, front []monomial.Set, channel int) []int {
	best := newShortlist(0, true)
	for _, rows := range front {
		c := g.contenderAt(batch, placeOf(batch, rows), channel)
		best.offer(&c)
	}
	places := make([]int, len(best.front))
	for i, c := range best.front {
		places[i] = placeOf(batch, c.rows)
	}
	return places
}
