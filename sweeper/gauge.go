package sweeper

import (
	"context"
	"errors"
	"iter"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/engine/spectrum"
	"github.com/polarsweep/polarsweep/store"
)

// The remarks of a run. Each follows a number in the summary, which puts its first
// word into the plural.
const (
	notePlainFront  = "front taken from the plain codes, as candidates and not certified; only exhaustive certifies a front with a precoder or pattern"
	noteCollision   = "candidate left out, because the puncturing maps two codewords to one"
	noteUnknown     = "code with an unknown minimum weight, because the search is past the budget; raise budget (--budget)"
	noteNotComplete = "code with only the low spectrum, because the complete distribution is past the budget; raise budget (--budget) or max_memory (--max-memory)"
	noteNotDeep     = "code not counted up to max_weight, which is past the budget; raise budget (--budget)"
)

// gauge measures the codes of one task on its channels.
type gauge struct {
	task
	db     *store.Store
	tables []*reliability.Table
	meter  *measure.Meter
	tally  store.Tally
}

func newGauge(ctx context.Context, db *store.Store, t task) (*gauge, error) {
	g := &gauge{task: t, db: db, tally: store.Tally{Notes: map[string]int{}}}
	for _, channel := range t.channels {
		table, err := Table(ctx, t.Family, channel)
		if err != nil {
			return nil, err
		}
		g.tables = append(g.tables, table)
	}
	g.meter = counterFor(t.Limits).NewMeter(t.M(), g.tables)
	return g, nil
}

// candidates yields sets of rows, without shortened ones, each after its
// store.Code Number. It may reuse one set, and may be run twice.
type candidates = iter.Seq2[int, monomial.Set]

// numbered turns sets into candidates.
func (g *gauge) numbered(ctx context.Context, sets []monomial.Set) (candidates, error) {
	numberOf, err := g.numbering(ctx)
	if err != nil {
		return nil, err
	}
	numbers := make([]int, len(sets))
	for i, set := range sets {
		numbers[i] = numberOf(set)
	}
	return func(yield func(int, monomial.Set) bool) {
		for i, set := range sets {
			if !yield(numbers[i], set) {
				return
			}
		}
	}, nil
}

// storedSpectra returns what the database holds for each candidate, so that a new
// channel does not repeat a costly count. It returns nil where counting is cheap.
func (g *gauge) storedSpectra(ctx context.Context, list candidates, depth measure.Depth) ([]*spectrum.Spectrum, error) {
	if g.Variant.IsPlain() && depth == (measure.Depth{}) && g.candidate.Kind != imported {
		return nil, nil
	}
	var codes []store.Code
	for number, set := range list {
		codes = append(codes, store.Code{Rows: set.Clone(), Number: number})
	}
	return g.db.Spectra(ctx, g.Family, codes)
}

// each measures the candidates that are valid codes. What it passes to visit is
// reused. It returns the number of candidates, valid or not.
func (g *gauge) each(ctx context.Context, list candidates, depth measure.Depth, visit func(store.Code, *measure.Result)) (int, error) {
	stored, err := g.storedSpectra(ctx, list, depth)
	if err != nil {
		return 0, err
	}
	plain, listed := g.Variant.IsPlain(), 0
	var result measure.Result
	for number, set := range list {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		listed++
		c := code.Code{Rows: set}
		if !plain {
			if c, err = code.New(set, g.Variant); err != nil {
				if _, collides := errors.AsType[*code.CollisionError](err); !collides {
					return 0, err
				}
				g.tally.Notes[noteCollision]++
				continue
			}
		}
		if stored != nil && stored[listed-1] != nil && depth.MetBy(*stored[listed-1], c.Length()) {
			result = g.meter.Score(c, stored[listed-1])
		} else if result, err = g.meter.Measure(ctx, c, depth); err != nil {
			if !measure.IsOverBudget(err) {
				return 0, err
			}
			g.tally.Notes[overBudgetNote(result, depth)]++
		}
		g.tally.Examined++
		visit(store.Code{Rows: c.Rows, Number: number, Spectrum: result.Spectrum}, &result)
	}
	return listed, nil
}

func overBudgetNote(result measure.Result, depth measure.Depth) string {
	switch {
	case result.Min.Weight == 0:
		return noteUnknown
	case depth.Complete:
		return noteNotComplete
	}
	return noteNotDeep
}

// newBatch returns an empty batch on the task's channels, with room for some codes.
func (g *gauge) newBatch(room int) *store.Batch {
	batch := &store.Batch{Family: g.Family, Codes: make([]store.Code, 0, room)}
	for i, channel := range g.channels {
		batch.Channels = append(batch.Channels, store.ChannelScores{
			Channel: channel, Log10Least: measure.Log10(g.tables[i].LnLeast(g.rows())), Scores: make([]measure.Scores, 0, room),
		})
	}
	return batch
}

func addToBatch(batch *store.Batch, c store.Code, result *measure.Result) {
	c.Rows = c.Rows.Clone()
	batch.Codes = append(batch.Codes, c)
	for i, scores := range result.Scores {
		batch.Channels[i].Scores = append(batch.Channels[i].Scores, scores)
	}
}

// batchOf measures distinct sets.
func (g *gauge) batchOf(ctx context.Context, sets []monomial.Set, depth measure.Depth) (*store.Batch, error) {
	list, err := g.numbered(ctx, sets)
	if err != nil {
		return nil, err
	}
	batch := g.newBatch(len(sets))
	_, err = g.each(ctx, list, depth, func(c store.Code, result *measure.Result) { addToBatch(batch, c, result) })
	return batch, err
}

// contender gives a measured code's keys on the channel of the given index.
func (g *gauge) contender(rows monomial.Set, lightest spectrum.Term, scores measure.Scores, channel int) contender {
	return contender{
		rows: rows, WMin: lightest.Weight, AWMin: lightest.Count,
		SC: scores.SC, ML: scores.ML, Mixed: scores.Log10Mixed(lightest, g.Alpha, g.tables[channel].Link()),
	}
}

// contenderAt is contender for a code of a batch on the task's channels.
func (g *gauge) contenderAt(batch *store.Batch, index, channel int) contender {
	lightest, _ := batch.Codes[index].Spectrum.Min()
	return g.contender(batch.Codes[index].Rows, lightest, batch.Channels[channel].Scores[index], channel)
}
