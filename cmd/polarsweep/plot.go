package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/figure"
)

// drawing draws a figure whose data is at hand.
type drawing func(io.Writer, figure.Format, figure.Options) error

func (a *app) plotCommand() *cobra.Command {
	return parentCommand("plot front|spectrum|rates|hasse", "Draw a figure for a paper, as PDF, SVG or PNG",
		a.plotFrontCommand(), a.plotSpectrumCommand(), a.plotRatesCommand(), a.plotHasseCommand())
}

// withFigure makes a command draw what prepare returns, into the file of -o.
func (a *app) withFigure(command *cobra.Command, prepare func(*cobra.Command, []string) (drawing, error)) *cobra.Command {
	var file string
	var options figure.Options
	flags := command.Flags()
	outputFlag(flags, &file, "`FILE` to write: .pdf, .svg or .png")
	flags.StringVar(&options.Title, "title", "", "`TEXT` above the figure")
	parsedFlag(flags, &options.Width, "width", "", "width in `INCHES` (default one column of a two-column paper)", realFrom(1))
	parsedFlag(flags, &options.Height, "height", "", "height in `INCHES`", realFrom(1))
	command.RunE = func(command *cobra.Command, args []string) error {
		if file == "" {
			return badInputf("-o is missing: give a .pdf, .svg or .png file")
		}
		format, err := figure.FormatOf(file)
		if err = errors.Join(err, options.Validate()); err != nil {
			return badInput(err)
		}
		draw, err := prepare(command, args)
		if err != nil {
			return err
		}
		return explainEmpty(a.write(file, func(w io.Writer) error { return draw(w, format, options) }))
	}
	return command
}

func explainEmpty(err error) error {
	if errors.Is(err, figure.ErrEmpty) {
		return fmt.Errorf("%w: no selected code has a known value; loosen the filters, or sweep more candidates", err)
	}
	return err
}

func (a *app) plotHasseCommand() *cobra.Command {
	var which oneCodeFlags
	command := &cobra.Command{
		Use:               "hasse [CODE] -o FILE",
		Short:             "Draw the partial order of the rows, with a code's rows shaded",
		Long:              "Draws the Hasse diagram with a code, given as for analyze or by name, shaded.\n\n" + codeNames,
		Example:           `  polarsweep plot hasse -n 64 --generators 23,26,37 -o hasse.pdf`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeCodeNames,
	}
	which.register(command.Flags())
	return a.withFigure(command, func(command *cobra.Command, names []string) (drawing, error) {
		c, err := a.namedOrDefined(command.Context(), &which, names)
		if err != nil {
			return nil, err
		}
		if c.N() > figure.MaxHasseN {
			return nil, badInputf("N = %d, but a Hasse diagram is legible only up to N = %d", c.N(), figure.MaxHasseN)
		}
		return func(w io.Writer, format figure.Format, options figure.Options) error {
			return figure.Hasse(w, format, options, c.Rows)
		}, nil
	})
}
