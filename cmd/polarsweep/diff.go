package main

import (
	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

func (a *app) diffCommand() *cobra.Command {
	picker := picker{app: a}
	var out output
	command := &cobra.Command{
		Use:   "diff FROM TO -n N [-k K] [--channel C]",
		Short: "Show which rows one code gains and loses against another",
		Long:  "Lists the rows that the code TO has and FROM lacks, and the other way round.\n\n" + codeNames,
		Example: `  polarsweep diff nr best -n 128 -k 64 --channel awgn:ebn0=3 --max-sc-ratio 2
  polarsweep diff 23,26,37 pw -n 64 -k 32`,
		Args:              cobra.ExactArgs(2),
		ValidArgsFunction: completeCodeNames,
		RunE: func(command *cobra.Command, names []string) error {
			if err := picker.check(); err != nil {
				return err
			}
			from, err := picker.pick(command.Context(), names[0])
			if err != nil {
				return err
			}
			to, err := picker.pick(command.Context(), names[1])
			if err != nil {
				return err
			}
			var rows [][]table.Cell
			list := func(change string, set monomial.Set) {
				for row := range set.All() {
					rows = append(rows, []table.Cell{table.Text(change), table.Int(row), table.Text(row.Monomial(set.M()).String()), table.Int(row.Weight())})
				}
			}
			list("gained", to.Rows.Without(from.Rows))
			if list("lost", from.Rows.Without(to.Rows)); rows == nil {
				a.say("the two codes have the same rows")
			}
			return a.print(out, []string{"change", "row", "monomial", "row_weight"}, rows)
		},
	}
	picker.register(command.Flags())
	out.register(command.Flags(), table.FormatTable)
	return command
}
