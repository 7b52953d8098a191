package main

import (
	"context"
	"math"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper"
)

// criteria says how to rank and filter the codes of a ranking.
type criteria struct {
	store.Query
	noWorseThan string
}

var parseOrder = oneOf(store.BySC, store.ByDistance, store.ByML, store.ByMixed)

// register adds every flag but --alpha, which a construction may need as well.
func (c *criteria) register(flags *pflag.FlagSet, by store.Order, byDefault string) {
	c.By = by
	parsedFlag(flags, &c.By, "by", "", "rank by `ORDER`: sc, distance, ml or mixed (default "+byDefault+")", parseOrder)
	parsedFlag(flags, &c.MaxSCRatio, "max-sc-ratio", "", "only codes whose sc_bound is at most `R` times the least", realFrom(1))
	parsedFlag(flags, &c.MinDistance, "min-distance", "", "only codes whose w_min is at least `D`", wholeFrom(0))
	flags.StringVar(&c.noWorseThan, "no-worse-than", "", "only codes whose sc_bound is at most that of `NAME`, a construction such as nr or a label")
}

// queries returns the query for each ranking. It leaves out, and says so, those in
// which the code of --no-worse-than does not exist, unless that is all of them.
func (a *app) queries(ctx context.Context, reader *store.Reader, c criteria, rankings []store.Ranking) ([]rankingQuery, error) {
	var queries []rankingQuery
	var missing error
	for _, ranking := range rankings {
		query := c.Query
		if c.noWorseThan != "" {
			ceiling, err := c.ceiling(ctx, reader, ranking)
			if is[inputError](err) {
				missing = err
				continue
			}
			if err != nil {
				return nil, err
			}
			query.MaxLog10SC = &ceiling
		}
		queries = append(queries, rankingQuery{ranking, query})
	}
	if len(queries) == 0 {
		return nil, missing
	}
	if missing != nil {
		a.say("%d of %d sizes and channels are left out, as in: %v", len(rankings)-len(queries), len(rankings), missing)
	}
	return queries, nil
}

type rankingQuery struct {
	ranking store.Ranking
	store.Query
}

// ceiling returns the log10 sc_bound of the code of --no-worse-than. A construction
// need not be stored.
func (c criteria) ceiling(ctx context.Context, reader *store.Reader, ranking store.Ranking) (float64, error) {
	if name, notConstruction := construct.Parse(c.noWorseThan); notConstruction == nil && hasChannel(ranking) {
		rival, err := constructed(ctx, name, optionsOf(ranking.Family), ranking.Channel, c.Alpha)
		if err != nil {
			return 0, err
		}
		table, err := sweeper.Table(ctx, ranking.Family, ranking.Channel)
		if err != nil {
			return 0, err
		}
		return measure.Log10(table.NewScorer().LnBound(rival.Rows)), nil
	}
	ceiling := math.Inf(1)
	err := reader.All(ctx, ranking, store.Filter{Label: c.noWorseThan}, func(entry *store.Entry) error {
		ceiling = min(ceiling, entry.SC)
		return nil
	})
	if err == nil && (math.IsInf(ceiling, 1) || math.IsNaN(ceiling)) {
		err = noSuchLabel(c.noWorseThan, ranking)
	}
	return ceiling, err
}

func noSuchLabel(label string, ranking store.Ranking) error {
	return badInputf("%q is neither a construction (%s) nor the label of a stored %s code on %s",
		label, strings.Join(constructionNames(), ", "), sweeper.Describe(ranking.Family), ranking.Channel)
}
