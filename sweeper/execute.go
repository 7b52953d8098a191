package sweeper

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/search"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// execute does what is left of a task, and records it as done.
func execute(ctx context.Context, db *store.Store, id store.TaskID, t task) error {
	done, err := db.Done(ctx, t.listKeys())
	if err != nil {
		return err
	}
	var outcome store.Outcome
	switch t = t.on(func(list store.ListKey) bool { return !done.Lists[list] }); {
	case len(t.channels) == 0: // another run has done it since this one was planned
	case t.isList():
		if err := storePart(ctx, db, id, t.on(func(list store.ListKey) bool { return !done.Parts[t.part(list)] })); err != nil {
			return err
		}
		outcome, err = conclude(ctx, db, t)
	default:
		outcome, err = measureWhole(ctx, db, t)
	}
	if err != nil {
		return err
	}
	outcome.Task, outcome.Final = id, true
	_, err = db.Commit(ctx, outcome)
	return err
}

// measureWhole measures candidates that are few enough for one job.
func measureWhole(ctx context.Context, db *store.Store, t task) (store.Outcome, error) {
	g, err := newGauge(ctx, db, t)
	if err != nil {
		return store.Outcome{}, err
	}
	var batch *store.Batch
	switch t.candidate.Kind {
	case config.Front:
		batch, err = g.frontBatch(ctx)
	case config.Construction:
		batch, err = g.constructionBatch(ctx)
	default:
		batch, err = g.importedBatch(ctx)
	}
	return store.Outcome{Batches: []*store.Batch{batch}, Lists: t.listKeys(), Tally: g.tally}, err
}

// searchFront returns the front of the plain mother codes on one of the channels.
func (g *gauge) searchFront(ctx context.Context, channel int) ([]monomial.Set, error) {
	key := tableKeyOf(g.Family, g.channels[channel])
	key.shorten, key.puncture = code.Pattern{}, code.Pattern{}
	table, err := key.table(ctx)
	if err != nil {
		return nil, err
	}
	return search.Front(ctx, table, motherSize(g.Family), g.Variant.Shorten.Positions(g.M()).Closure(), g.Limits)
}

// frontOf returns the places in a batch of its front on the channel of the given index.
func (g *gauge) frontOf(batch *store.Batch, among []int, channel int) []int {
	best := newShortlist(0, true)
	for _, index := range among {
		c := g.contenderAt(batch, index, channel)
		best.offer(&c)
	}
	return slices.DeleteFunc(slices.Clone(among), func(index int) bool {
		return !slices.ContainsFunc(best.front, func(c *contender) bool { return c.rows.Equal(batch.Codes[index].Rows) })
	})
}

func (g *gauge) frontBatch(ctx context.Context) (*store.Batch, error) {
	sets, err := g.searchFront(ctx, 0)
	if err != nil {
		return nil, err
	}
	batch, err := g.batchOf(ctx, sets, g.Depth)
	if err != nil {
		return nil, err
	}
	if !g.Variant.IsPlain() {
		g.tally.Notes["fronts are those of the plain codes, taken as candidates and not certified; only exhaustive certifies a front with a precoder or pattern"]++
		return batch, nil
	}
	// Two points that differ only in the last bit can tie as stored, in log10.
	all := make([]int, len(batch.Codes))
	for i := range all {
		all[i] = i
	}
	batch.Channels[0].Front = g.frontOf(batch, all, 0)
	return batch, nil
}

func (g *gauge) constructionBatch(ctx context.Context) (*store.Batch, error) {
	name := g.candidate.Construction
	request := construct.Request{M: g.M(), Rows: g.rows(), Variant: g.Variant, Table: g.tables[0], Alpha: g.Alpha}
	set, err := construct.Build(name, request)
	if _, unavailable := errors.AsType[*construct.UnavailableError](err); unavailable {
		g.tally.Notes[fmt.Sprintf("sizes have no %s construction", name)]++
		return g.newBatch(), nil
	}
	if err != nil {
		return nil, err
	}
	batch, err := g.batchOf(ctx, []monomial.Set{set}, g.Depth)
	if err != nil {
		return nil, err
	}
	batch.Label = store.Label{Name: string(name), PerChannel: name.UsesChannel()}
	if name == construct.Mixed && g.Alpha != construct.DefaultAlpha {
		batch.Label.Name = fmt.Sprintf("%s:%g", name, g.Alpha)
	}
	if name == construct.Mixed && g.Variant.IsPlain() {
		best := g.contenderAt(batch, 0, 0)
		batch.Channels[0].Proofs = []store.Proof{{By: store.ByMixed, Log10Bound: best.Mixed, Alpha: g.Alpha, Counted: true}}
	}
	return batch, nil
}

func (g *gauge) importedBatch(ctx context.Context) (*store.Batch, error) {
	sets := make([]monomial.Set, len(g.Hex))
	for i, hex := range g.Hex {
		var err error
		if sets[i], err = monomial.ParseHex(g.M(), hex); err != nil {
			return nil, err
		}
	}
	return g.batchOf(ctx, sets, g.Depth)
}
