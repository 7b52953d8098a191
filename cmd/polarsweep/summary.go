package main

import (
	"context"
	"slices"
	"time"

	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper"
)

// summaryRows bounds the table at the end of a sweep, and failuresShown the list
// of its failures.
const (
	summaryRows   = 16
	failuresShown = 10
)

// summarize says what a run did, and prints the best code of some of its sizes.
func (a *app) summarize(ctx context.Context, plan *sweeper.Plan, run store.Run, took time.Duration, list listing) error {
	if run.Jobs == 0 {
		a.say("run %d: nothing new to compute", run.ID)
	} else {
		a.say("run %d %s in %.1f s: %s examined, %s stored", run.ID, run.State, took.Seconds(), counted(int(run.Examined), "code"), counted(int(run.Stored), "new code"))
	}
	if err := a.sayRemarks(ctx, run); err != nil {
		return err
	}
	return a.read(ctx, func(reader *store.Reader) error {
		rankings, err := reader.Rankings(ctx)
		if err != nil {
			return err
		}
		rankings = ofPlan(rankings, plan)
		if len(rankings) == 0 {
			return nil
		}
		shown := sample(rankings)
		if len(shown) < len(rankings) {
			a.say("best distance for %d of the %d sizes and channels; polarsweep best shows any:", len(shown), len(rankings))
		} else {
			a.say("best distance; polarsweep best and polarsweep front show more:")
		}
		queries := make([]rankingQuery, len(shown))
		for i, ranking := range shown {
			queries[i] = rankingQuery{ranking, store.Query{By: store.ByDistance, Alpha: 1, Limit: 1}}
		}
		columns := list.rankedColumns(shown, store.ByDistance)
		if list.columns == nil && !list.isForPrograms() {
			columns = slices.DeleteFunc(columns, func(name string) bool { return name == "rank" || name == "hex" })
		}
		return a.printEntries(list.output, columns, shown, bestOf(ctx, reader, queries))
	})
}

// sayRemarks reports a run's notes and failures.
func (a *app) sayRemarks(ctx context.Context, run store.Run) error {
	notes, err := a.db.Notes(ctx, run.ID)
	if err != nil {
		return err
	}
	for _, note := range notes {
		a.say("note: %s", countedRemark(int(note.Count), note.Remark))
	}
	failures, err := a.db.Failures(ctx, run.ID)
	for _, failure := range failures[:min(len(failures), failuresShown)] {
		a.say("failed: %s: %s", failure.Job, failure.Cause)
	}
	if len(failures) > failuresShown {
		a.say("polarsweep status %d lists the other %d failures", run.ID, len(failures)-failuresShown)
	}
	return err
}

// ofPlan keeps the rankings that a plan adds to.
func ofPlan(rankings []store.Ranking, plan *sweeper.Plan) []store.Ranking {
	channels := map[store.Family][]reliability.Channel{}
	for _, sweep := range plan.Config.Sweeps {
		for _, size := range sweep.Sizes {
			channels[store.Family(size)] = append(channels[store.Family(size)], sweep.Channels...)
		}
	}
	return slices.DeleteFunc(rankings, func(r store.Ranking) bool { return !slices.Contains(channels[r.Family], r.Channel) })
}

// sample picks at most summaryRows of the rankings: all of them, or else those at
// the simplest rates, or else some at even steps.
func sample(rankings []store.Ranking) []store.Ranking {
	for _, denominator := range []int{4, 2} {
		simple := slices.DeleteFunc(slices.Clone(rankings), func(r store.Ranking) bool {
			return r.K*denominator%r.Length() != 0 || r.K == r.Length()
		})
		if len(rankings) > summaryRows && len(simple) > 0 {
			rankings = simple
		}
	}
	if len(rankings) <= summaryRows {
		return rankings
	}
	spread := make([]store.Ranking, summaryRows)
	for i := range spread {
		spread[i] = rankings[i*(len(rankings)-1)/(summaryRows-1)]
	}
	return spread
}
