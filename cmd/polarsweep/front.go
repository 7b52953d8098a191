package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper"
)

func (a *app) frontCommand() *cobra.Command {
	var which selection
	var list listing
	command := &cobra.Command{
		Use:   "front -n N [-k K] [--channel C]",
		Short: "Show the trade-off between distance and reliability",
		Long: `Prints the codes that no other beats in both sc_bound and (w_min, a_wmin), from best
distance to best sc_bound. Where no sweep has proved the front, it prints that of the
stored codes, with certified false.`,
		Example: `  polarsweep front -n 128 -k 64 --channel awgn:ebn0=3`,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := which.check(true); err != nil {
				return err
			}
			ctx := command.Context()
			return a.read(ctx, func(reader *store.Reader) error {
				rankings, err := a.find(ctx, reader, which, false)
				if err != nil {
					return err
				}
				return a.printEntries(list.output, list.rankedColumns(rankings, store.ByDistance), rankings, a.frontsOf(ctx, reader, rankings))
			})
		},
	}
	which.register(command.Flags())
	list.register(command, table.FormatTable)
	return command
}

// frontsOf says once which sweep would certify a front that is not.
func (a *app) frontsOf(ctx context.Context, reader *store.Reader, rankings []store.Ranking) entrySource {
	return func(visit func(*store.Entry) error) error {
		warned := false
		for _, ranking := range rankings {
			err := reader.Front(ctx, ranking, func(entry *store.Entry) error {
				if !entry.Certified && !warned {
					warned = true
					a.sayHowToCertify(ranking, "the front of "+sweeper.Describe(ranking.Family)+" is that of the stored codes, and not certified")
				}
				return visit(entry)
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
}
