package sweeper

import (
	"context"
	"errors"
	"fmt"

	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/monomial"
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
	case t.Parts > 1:
		if err := storePart(ctx, db, id, t.on(func(list store.ListKey) bool { return !done.Parts[t.part(list)] })); err != nil {
			return err
		}
		outcome, err = mergeParts(ctx, db, t)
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
	var batches []*store.Batch
	if t.isList() {
		batches, err = g.listBatches(ctx)
	} else {
		batches = make([]*store.Batch, 1)
		batches[0], err = g.searchBatch(ctx)
	}
	return store.Outcome{Batches: batches, Lists: t.listKeys(), Tally: g.tally}, err
}

func (g *gauge) listBatches(ctx context.Context) ([]*store.Batch, error) {
	whole, shortlists, err := g.measurePart(ctx)
	if err != nil {
		return nil, err
	}
	return g.conclude(ctx, whole, shortlists)
}

func (g *gauge) searchBatch(ctx context.Context) (*store.Batch, error) {
	switch g.candidate.Kind {
	case config.Front:
		return g.frontBatch(ctx)
	case config.Construction:
		return g.constructionBatch(ctx)
	}
	return g.importedBatch(ctx)
}

func (g *gauge) constructionBatch(ctx context.Context) (*store.Batch, error) {
	name := g.candidate.Construction
	request := construct.Request{M: g.M(), Rows: g.rows(), Variant: g.Variant, Table: g.tables[0], Alpha: g.Alpha}
	set, err := construct.Build(name, request)
	if _, unavailable := errors.AsType[*construct.UnavailableError](err); unavailable {
		g.tally.Notes[fmt.Sprintf("size without the construction %s", name)]++
		return g.newBatch(0), nil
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
