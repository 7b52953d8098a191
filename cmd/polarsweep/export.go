package main

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/store"
)

// The layouts of a spectrum in an export.
const (
	layoutList = "list"
	layoutLong = "long"
	layoutWide = "wide"
)

func (a *app) exportCommand() *cobra.Command {
	var which selection
	var how criteria
	var list listing
	layout := layoutList
	command := &cobra.Command{
		Use:   "export",
		Short: "Write stored codes with their scores and spectra",
		Long: `Streams every stored code that passes the filters, once for each channel, in a stable
order: by n, variant, k, channel and hex. Each row holds a full definition, which import
reads back. Without --shorten, --puncture, --pac or --crc it takes every variant;
--pac none takes the plain codes alone.

  --layout list  a row for each code, with its spectrum in one cell, as in 8:920 12:25472
  --layout long  a row for each code and weight
  --layout wide  a column for each weight, such as A8; an unknown count is empty`,
		Example: `  polarsweep export -n 64 -o codes.csv
  polarsweep export -n 128 -k 64 --by ml --limit 20 --layout wide -o best.csv`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := cmp.Or(which.check(false), list.checkAlpha(how)); err != nil {
				return err
			}
			which.allVariants = which.variantFlags == variantFlags{}
			if how.Limit > 0 {
				how.By = cmp.Or(how.By, store.ByDistance)
			}
			if how.Label != "" && how.By != "" {
				return badInputf("--label picks codes by name, and cannot go with --by or --limit")
			}
			return a.read(command.Context(), func(reader *store.Reader) error {
				return a.export(command.Context(), reader, which, how, list, layout)
			})
		},
	}
	flags := command.Flags()
	which.register(flags)
	how.register(flags, "", "the order of hex")
	alphaFlag(flags, &how.Alpha)
	parsedFlag(flags, &how.Limit, "limit", "", "only the best `COUNT` codes of each K and channel, by distance unless --by says otherwise", wholeFrom(0))
	flags.StringVar(&how.Label, "label", "", "only the codes with this `LABEL`")
	parsedFlag(flags, &layout, "layout", "", "`LAYOUT` of the spectrum: list, long or wide (default list)", oneOf(layoutList, layoutLong, layoutWide))
	list.register(command, table.FormatCSV)
	return command
}

func (a *app) export(ctx context.Context, reader *store.Reader, which selection, how criteria, list listing, layout string) error {
	rankings, err := a.find(ctx, reader, which, how.By == "")
	if err != nil {
		return err
	}
	queries, err := a.queries(ctx, reader, how, rankings)
	if err != nil {
		return err
	}
	columns := append(briefColumns(rankings), "exact_through", "spectrum")
	if list.isForPrograms() {
		columns = fullColumns
	}
	source := allOf(ctx, reader, queries)
	if how.By != "" {
		if err := a.sayWhatIsNotRanked(ctx, reader, rankings, how.By); err != nil {
			return err
		}
		source, columns = bestOf(ctx, reader, queries), slices.Concat([]string{"rank", "certified"}, columns)
	}
	if how.By == store.ByMixed {
		columns = slices.Insert(columns, slices.Index(columns, "ml_estimate")+1, "mixed")
	}
	if list.columns != nil {
		columns = list.columns
	}
	if layout != layoutList {
		columns = slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return name == "spectrum" })
	}
	switch layout {
	case layoutLong:
		columns = append(columns, "weight", "count")
	case layoutWide:
		weights, err := weightsOf(ctx, reader, queries)
		if err != nil {
			return err
		}
		for _, weight := range weights {
			columns = append(columns, "A"+strconv.Itoa(weight))
		}
	}
	return a.printEntries(list.output, columns, rankings, source)
}

func allOf(ctx context.Context, reader *store.Reader, queries []rankingQuery) entrySource {
	return func(visit func(*store.Entry) error) error {
		for _, query := range queries {
			if err := reader.All(ctx, query.ranking, query.Filter, visit); err != nil {
				return err
			}
		}
		return nil
	}
}

// weightsOf returns the nonzero weights of the codes that the queries give, ascending.
func weightsOf(ctx context.Context, reader *store.Reader, queries []rankingQuery) ([]int, error) {
	var weights []int
	add := func(more []int) {
		weights = append(weights, more...)
		slices.Sort(weights)
		weights = slices.Compact(weights)
	}
	for _, query := range queries {
		var more []int
		var err error
		if query.Limit == 0 {
			more, err = reader.Weights(ctx, query.ranking, query.Filter)
		} else {
			err = reader.Best(ctx, query.ranking, query.Query, func(entry *store.Entry) error {
				add(entry.Counts.Weights)
				return nil
			})
		}
		if err != nil {
			return nil, err
		}
		add(more)
	}
	return slices.DeleteFunc(weights, func(weight int) bool { return weight == 0 }), nil
}
