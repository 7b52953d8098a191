package main

import (
	"context"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/codefile"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/sweeper"
)

// conversions maps each target to the extension that implies it.
var conversions = map[string]string{"aff3ct": ".pc", "sionna": ".npy", "matlab": ".m", "matrix": ".txt"}

func conversionNames() []string { return slices.Sorted(maps.Keys(conversions)) }

func (a *app) convertCommand() *cobra.Command {
	var which oneCodeFlags
	var target, file string
	command := &cobra.Command{
		Use:   "convert [CODE] --to TARGET",
		Short: "Write one code for a simulator",
		Long: `Writes a code, given as for analyze or by name, in one of these forms:

  aff3ct  an AFF3CT .pc order, which holds for the code's K alone
  sionna  a .npy array for Sionna's frozen_pos
  matlab  a script that sets the 1-based vector info
  matrix  a generator matrix, as text

` + codeNames,
		Example: `  polarsweep convert -n 64 --generators 23,26,37 -o paper.pc
  polarsweep convert best -n 128 -k 64 --channel awgn:ebn0=3 --max-sc-ratio 2 --to matlab`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeCodeNames,
		RunE: func(command *cobra.Command, names []string) error {
			for name, extension := range conversions {
				if target == "" && strings.EqualFold(filepath.Ext(file), extension) {
					target = name
				}
			}
			if target == "" {
				return badInputf("--to is missing: give one of %s", strings.Join(conversionNames(), ", "))
			}
			if target == "sionna" && isStandardOutput(file) && isTerminal(a.out) {
				return badInputf("-o is missing: a .npy file is binary")
			}
			c, err := a.namedOrDefined(command.Context(), &which, names)
			if err != nil {
				return err
			}
			return a.convert(command.Context(), c, which.channels, target, file)
		},
	}
	parsedFlag(command.Flags(), &target, "to", "", "`TARGET`: aff3ct, sionna, matlab or matrix (default by the extension of -o)", oneOf(conversionNames()...))
	outputFlag(command.Flags(), &file, "write to `FILE`")
	which.register(command.Flags())
	return command
}

func (a *app) convert(ctx context.Context, c namedCode, channels []reliability.Channel, target, file string) error {
	var order []monomial.Row
	if target == "aff3ct" && len(channels) > 0 && c.Length() == c.N() {
		rates, err := sweeper.Table(ctx, c.family(), channels[0])
		if err != nil {
			return err
		}
		order = rates.Order()
	}
	if target == "matrix" {
		if err := codefile.CheckMatrix(c.Code); err != nil {
			return badInput(err)
		}
	}
	var notes []string
	err := a.write(file, func(w io.Writer) (err error) {
		switch target {
		case "aff3ct":
			notes, err = codefile.WriteAFF3CT(w, c.Code, order)
		case "sionna":
			notes, err = codefile.WriteSionna(w, c.Code)
		case "matlab":
			err = codefile.WriteMATLAB(w, c.Code)
		default:
			err = codefile.WriteMatrix(w, c.Code)
		}
		return err
	})
	for _, note := range notes {
		a.say("note: %s", note)
	}
	return err
}
