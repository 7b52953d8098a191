package main

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/figure"
	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper"
)

// rivals returns the codes of a ranking that go by a name: the stored ones with
// that label, or else the construction, measured now, where it exists.
func (a *analyst) rivals(ctx context.Context, reader *store.Reader, ranking store.Ranking, name string) ([]*store.Entry, error) {
	entries, err := collected(allOf(ctx, reader, []rankingQuery{{ranking, store.Query{Filter: store.Filter{Label: name}}}}))
	construction, notConstruction := construct.Parse(name)
	if err != nil || len(entries) > 0 || notConstruction != nil {
		return entries, err
	}
	c, err := constructed(ctx, construction, optionsOf(ranking.Family), ranking.Channel, construct.DefaultAlpha)
	if is[inputError](err) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	found, err := a.measure(ctx, c, ranking.Channel, depthFlags{}, construct.DefaultAlpha)
	return []*store.Entry{found.Entry}, err
}

func pointOf(entry *store.Entry, label string) figure.Point {
	lightest, _ := entry.Counts.Min()
	return figure.Point{Label: label, WMin: lightest.Weight, AWMin: lightest.Count, Log10SC: entry.SC}
}

func (a *app) plotFrontCommand() *cobra.Command {
	var which selection
	var marks []string
	command := &cobra.Command{
		Use:     "front -n N -k K [--channel C] -o FILE",
		Short:   "Draw the front, with the constructions marked",
		Example: `  polarsweep plot front -n 128 -k 64 --channel awgn:ebn0=3 -o front.pdf`,
		Args:    cobra.NoArgs,
	}
	which.register(command.Flags())
	command.Flags().StringSliceVar(&marks, "mark", nil, "constructions and labels to mark, as `NAMES` (default nr, rm, pw, polar and every stored label)")
	return a.withFigure(command, func(command *cobra.Command, _ []string) (drawing, error) {
		if err := which.check(true); err != nil {
			return nil, err
		}
		var front, marked []figure.Point
		err := a.read(command.Context(), func(reader *store.Reader) (err error) {
			front, marked, err = a.frontPoints(command.Context(), reader, which, marks)
			return err
		})
		return func(w io.Writer, format figure.Format, options figure.Options) error {
			return figure.Front(w, format, options, front, marked)
		}, err
	})
}

// frontPoints marks the default codes where marks is nil.
func (a *app) frontPoints(ctx context.Context, reader *store.Reader, which selection, marks []string) (front, marked []figure.Point, err error) {
	ranking, err := a.findOne(ctx, reader, which)
	if err != nil {
		return nil, nil, err
	}
	err = a.frontsOf(ctx, reader, []store.Ranking{ranking})(func(entry *store.Entry) error {
		front = append(front, pointOf(entry, ""))
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	names := marks
	if marks == nil {
		if names, err = reader.Labels(ctx, ranking); err != nil {
			return nil, nil, err
		}
		names = append(names, string(construct.NR), string(construct.RM), string(construct.PW), string(construct.Polar))
		slices.Sort(names)
	}
	analyst := &analyst{app: a}
	for _, name := range slices.Compact(names) {
		entries, err := analyst.rivals(ctx, reader, ranking, name)
		if err != nil {
			return nil, nil, err
		}
		if len(entries) == 0 && marks != nil {
			return nil, nil, badInputf("--mark: there is no %s code named %q", sweeper.Describe(ranking.Family), name)
		}
		for _, entry := range entries {
			marked = append(marked, pointOf(entry, name))
		}
	}
	return front, marked, nil
}

func (a *app) plotSpectrumCommand() *cobra.Command {
	picker := picker{app: a}
	var depth depthFlags
	command := &cobra.Command{
		Use:   "spectrum [CODE...] -n N [-k K] [--channel C] -o FILE",
		Short: "Draw the spectra of several codes",
		Long:  "Draws the known counts of each code, by default of best:distance and best:sc.\n\n" + codeNames,
		Example: `  polarsweep plot spectrum best nr -n 128 -k 64 --channel awgn:ebn0=3 --max-weight 32 -o spectra.pdf
  polarsweep plot spectrum 23,26,37 nr -n 64 -k 32 --complete -o spectra.svg`,
		ValidArgsFunction: completeCodeNames,
	}
	picker.register(command.Flags())
	depth.register(command.Flags())
	return a.withFigure(command, func(command *cobra.Command, names []string) (drawing, error) {
		if err := picker.check(); err != nil {
			return nil, err
		}
		if len(names) == 0 {
			names = []string{"best:distance", "best:sc"}
		}
		analyst := &analyst{app: a}
		var series []figure.Series
		for _, name := range names {
			c, err := picker.pick(command.Context(), name)
			if err != nil {
				return nil, err
			}
			found := analysis{Entry: c.stored}
			if c.stored == nil || !depth.MetBy(c.stored.Counts.Spectrum, c.Length()) {
				if found, err = analyst.measure(command.Context(), c.namedCode, reliability.Channel{}, depth, 0); err != nil {
					return nil, err
				}
			}
			series = append(series, figure.Series{Label: strings.TrimPrefix(name, labelPrefix), Spectrum: found.Counts.Spectrum})
		}
		return func(w io.Writer, format figure.Format, options figure.Options) error {
			return figure.Spectra(w, format, options, series)
		}, nil
	})
}

func (a *app) plotRatesCommand() *cobra.Command {
	picker := picker{app: a}
	var against []string
	command := &cobra.Command{
		Use:     "rates -n N [-k RANGE] [--channel C] -o FILE",
		Short:   "Draw the best code against 5G across K",
		Example: `  polarsweep plot rates -n 128 --channel awgn:ebn0=3 --no-worse-than nr -o rates.pdf`,
		Args:    cobra.NoArgs,
	}
	picker.register(command.Flags())
	command.Flags().StringSliceVar(&against, "against", []string{string(construct.NR)}, "constructions and labels to compare with, as `NAMES`")
	return a.withFigure(command, func(command *cobra.Command, _ []string) (drawing, error) {
		if err := picker.check(); err != nil {
			return nil, err
		}
		var curves []figure.Curve
		err := a.read(command.Context(), func(reader *store.Reader) (err error) {
			curves, err = picker.rateCurves(command.Context(), reader, against)
			return err
		})
		return func(w io.Writer, format figure.Format, options figure.Options) error {
			return figure.Rates(w, format, options, curves)
		}, err
	})
}

func (p *picker) rateCurves(ctx context.Context, reader *store.Reader, against []string) ([]figure.Curve, error) {
	rankings, err := p.find(ctx, reader, p.which, false)
	if err == nil {
		err = oneChannel(rankings)
	}
	if err != nil {
		return nil, err
	}
	p.how.Limit = 1
	queries, err := p.queries(ctx, reader, p.how, rankings)
	if err != nil {
		return nil, err
	}
	best, err := collected(bestOf(ctx, reader, queries))
	if err != nil {
		return nil, err
	}
	if len(best) == 0 {
		return nil, explainEmpty(figure.ErrEmpty)
	}
	curves := []figure.Curve{curveOf("best by "+string(p.how.By), best)}
	analyst := &analyst{app: p.app}
	for _, name := range against {
		var entries []*store.Entry
		for _, ranking := range rankings {
			rivals, err := analyst.rivals(ctx, reader, ranking, name)
			if err != nil {
				return nil, err
			}
			entries = append(entries, rivals[:min(1, len(rivals))]...)
		}
		if len(entries) == 0 {
			p.say("note: there is no code named %q at these sizes", name)
			continue
		}
		curves = append(curves, curveOf(name, entries))
	}
	return curves, nil
}

func curveOf(label string, entries []*store.Entry) figure.Curve {
	curve := figure.Curve{Label: label}
	for _, entry := range entries {
		point := pointOf(entry, "")
		curve.Points = append(curve.Points, figure.RatePoint{K: entry.Ranking.K, WMin: point.WMin, AWMin: point.AWMin, Log10SC: entry.SC, Log10ML: entry.MLEstimate})
	}
	return curve
}
