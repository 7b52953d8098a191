package main

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/store"
)

// listing says how ranked codes are printed.
type listing struct {
	output
	columns []string
}

func (l *listing) register(command *cobra.Command, fallback table.Format) {
	l.output.register(command.Flags(), fallback)
	columnsFlag(command.Flags(), &l.columns)
}

// rankedColumns returns the columns of best and front.
func (l listing) rankedColumns(rankings []store.Ranking, by store.Order) []string {
	if l.columns != nil {
		return l.columns
	}
	columns := briefColumns(rankings)
	if l.isForPrograms() {
		columns = slices.Clone(fullColumns)
	}
	if by == store.ByMixed {
		columns = slices.Insert(columns, slices.Index(columns, "ml_estimate")+1, "mixed")
	}
	return slices.Concat([]string{"rank"}, slices.Insert(columns, slices.Index(columns, "labels"), "certified"))
}

// checkAlpha refuses to show the stored mixed metric, that of alpha 1, as another's.
func (l listing) checkAlpha(how criteria) error {
	if how.Alpha != 1 && how.By != store.ByMixed && (slices.Contains(l.columns, "mixed") || slices.Contains(l.columns, "log10_mixed")) {
		return badInputf("--alpha %g: the column mixed takes an alpha other than 1 only with --by mixed", how.Alpha)
	}
	return nil
}

// entrySource passes entries to visit, in order.
type entrySource func(visit func(*store.Entry) error) error

// printEntries writes a row for each entry, or with the column weight, one for each
// of its weights. It says so if the rankings gave none.
func (a *app) printEntries(o output, columns []string, rankings []store.Ranking, source entrySource) error {
	entries := 0
	err := a.write(o.file, func(w io.Writer) error {
		writer, maker, long := table.NewWriter(w, o.chosen(), columns), newRowMaker(columns), slices.Contains(columns, "weight")
		err := source(func(entry *store.Entry) error {
			if entries++; !long || len(entry.Counts.Weights) == 0 {
				return writer.Write(maker.row(entry, -1))
			}
			for term := range entry.Counts.Weights {
				if err := writer.Write(maker.row(entry, term)); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		return writer.Close()
	})
	if err == nil && entries == 0 {
		a.sayNonePasses(rankings)
	}
	return err
}

func (a *app) bestCommand() *cobra.Command {
	var which selection
	var how criteria
	var list listing
	command := &cobra.Command{
		Use:   "best -n N [-k K] [--channel C]",
		Short: "Rank stored codes",
		Long: `Ranks the stored codes of each dimension and channel.

  distance  w_min descending, then a_wmin, then sc_bound
  sc        sc_bound
  ml        ml_estimate; with a precoder or pattern, ml_first_term
  mixed     sc_bound + alpha·a_wmin·Z^w_min

certified is true only where every decreasing set that beats the row under this query,
stored or not, stands above it.`,
		Example: `  polarsweep best -n 128 -k 64 --channel awgn:ebn0=3 --by distance
  polarsweep best -n 128 -k 16..112:16 --channel awgn:ebn0=3 --max-sc-ratio 2
  polarsweep best -n 128 -k 64 --by sc --min-distance 16 --format latex --columns w_min,a_wmin,sc_bound`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := cmp.Or(which.check(true), list.checkAlpha(how)); err != nil {
				return err
			}
			if which.allVariants && how.By == store.ByML {
				return badInputf("--all-variants cannot rank by ml: plain codes have ml_estimate, and the others only ml_first_term")
			}
			if !command.Flags().Changed("limit") {
				if how.Limit = 1; len(which.ks) == 1 {
					how.Limit = 10
				}
			}
			return a.read(command.Context(), func(reader *store.Reader) error {
				return a.best(command.Context(), reader, which, how, list)
			})
		},
	}
	flags := command.Flags()
	which.register(flags)
	how.register(flags, store.ByDistance, "distance")
	alphaFlag(flags, &how.Alpha)
	parsedFlag(flags, &how.Limit, "limit", "", "print the best `COUNT` codes of each K; 0 for all (default 10, or 1 for several K)", wholeFrom(0))
	flags.BoolVar(&which.allVariants, "all-variants", false, "rank the codes of every precoder and pattern together; nothing is then certified")
	list.register(command, table.FormatTable)
	return command
}

func (a *app) best(ctx context.Context, reader *store.Reader, which selection, how criteria, list listing) error {
	rankings, err := a.find(ctx, reader, which, false)
	if err != nil {
		return err
	}
	queries, err := a.queries(ctx, reader, how, rankings)
	if err != nil {
		return err
	}
	if err := a.sayWhatIsNotRanked(ctx, reader, rankings, how.By); err != nil {
		return err
	}
	source := bestOf(ctx, reader, queries)
	if which.allVariants {
		source = rankedTogether(source, how.Query)
	}
	return a.printEntries(list.output, list.rankedColumns(rankings, how.By), rankings, source)
}

func bestOf(ctx context.Context, reader *store.Reader, queries []rankingQuery) entrySource {
	return func(visit func(*store.Entry) error) error {
		for _, query := range queries {
			if err := reader.Best(ctx, query.ranking, query.Query, visit); err != nil {
				return err
			}
		}
		return nil
	}
}

func (a *app) sayWhatIsNotRanked(ctx context.Context, reader *store.Reader, rankings []store.Ranking, by store.Order) error {
	missing := 0
	for _, ranking := range rankings {
		count, err := reader.Unrankable(ctx, ranking, by)
		if err != nil {
			return err
		}
		missing += count
	}
	plain := rankings[0].Variant.IsPlain()
	if by == store.ByML && !plain {
		a.say("ranked by ml_first_term, a_wmin·P(w_min): ml_estimate needs closed forms, which a precoder or pattern rules out")
	}
	switch {
	case missing == 0:
	case by == store.ByML && plain:
		a.say("%s", countedRemark(missing, "code left out: a set that is not decreasing has no ml_estimate"))
	case by == store.ByDistance:
		a.say("%s", countedRemark(missing, "code ranked last, for an unknown minimum weight"))
	default:
		a.say("%s", countedRemark(missing, "code left out, for an unknown minimum weight"))
	}
	return nil
}

// collected returns copies of a source's entries.
func collected(source entrySource) ([]*store.Entry, error) {
	var entries []*store.Entry
	err := source(func(entry *store.Entry) error {
		kept := *entry
		kept.Generators = slices.Clone(entry.Generators)
		entries = append(entries, &kept)
		return nil
	})
	return entries, err
}

// rankedTogether merges the rankings of the variants of each dimension and channel.
func rankedTogether(source entrySource, query store.Query) entrySource {
	return func(visit func(*store.Entry) error) error {
		entries, err := collected(source)
		if err != nil {
			return err
		}
		compareGroups := func(a, b *store.Entry) int {
			return cmp.Or(cmp.Compare(a.Ranking.K, b.Ranking.K), cmp.Compare(a.Ranking.Channel.String(), b.Ranking.Channel.String()))
		}
		slices.SortStableFunc(entries, func(a, b *store.Entry) int { return cmp.Or(compareGroups(a, b), compareEntries(a, b, query.By)) })
		for i, entry := range entries {
			if entry.Rank, entry.Certified = 1, false; i > 0 && compareGroups(entries[i-1], entry) == 0 {
				entry.Rank = entries[i-1].Rank + 1
			}
			if query.Limit == 0 || entry.Rank <= query.Limit {
				if err := visit(entry); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

func compareEntries(a, b *store.Entry, by store.Order) int {
	minA, _ := a.Counts.Min()
	minB, _ := b.Counts.Min()
	distance := cmp.Compare(minB.Weight, minA.Weight)
	if distance == 0 && minA.Weight > 0 {
		distance = minA.Count.Cmp(minB.Count)
	}
	switch by {
	case store.ByDistance:
		return cmp.Or(distance, cmp.Compare(a.SC, b.SC))
	case store.ByMixed:
		return cmp.Or(cmp.Compare(a.Mixed, b.Mixed), cmp.Compare(a.SC, b.SC), distance)
	}
	return cmp.Or(cmp.Compare(a.SC, b.SC), distance)
}
