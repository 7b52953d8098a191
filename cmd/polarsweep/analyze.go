package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/engine/spectrum"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper"
)

// analysisFlags is all that a line of a batch may set.
type analysisFlags struct {
	source
	depth    depthFlags
	dual     bool
	explain  bool
	words    string
	maxWords int
}

func (f *analysisFlags) register(flags *pflag.FlagSet) {
	f.source.register(flags, "to score on")
	f.depth.register(flags)
	flags.BoolVar(&f.dual, "dual", false, "analyze the dual of the code, which must be decreasing and plain")
	flags.BoolVar(&f.explain, "explain", false, "show the orbit of each top monomial, and the counts by kind and μ")
	flags.StringVar(&f.words, "words", "", "list the minimum-weight words of one top `MONOMIAL`, given as x0x2x5 or as its row")
	parsedFlag(flags, &f.maxWords, "max-words", "", "list only the first `COUNT` words of the orbit", wholeFrom(1))
}

func (a *app) analyzeCommand() *cobra.Command {
	var request analysisFlags
	var list listing
	var batch string
	command := &cobra.Command{
		Use:   "analyze [FILE]",
		Short: "Count the light words of one code, with no database",
		Long: `Gives a code's minimum distance and exact low-weight spectrum, and with a channel its
scores. A decreasing code gets every weight below 2·w_min, and any other code w_min and
its count; --max-weight and --complete go further. exact_through says how far the
spectrum is known.`,
		Example: `  polarsweep analyze -n 64 --generators 23,26,37 --explain
  polarsweep analyze -n 256 --construct nr -k 128 --complete --channel awgn:ebn0=3
  polarsweep analyze -n 128 --construct rm -k 64 --pac 1011011 --max-weight 18
  echo '{"n":64,"generators":[23,26,37],"complete":true}' | polarsweep analyze --batch -`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := request.takeFile(args); err != nil {
				return err
			}
			if _, err := request.channel(); err != nil {
				return err
			}
			ctx := command.Context()
			analyst := &analyst{app: a}
			if batch != "" {
				return analyst.batch(ctx, batch, command.Flags(), list)
			}
			analyses, err := analyst.analyze(ctx, &request)
			if err != nil {
				return err
			}
			return a.write(list.file, func(w io.Writer) error { return writeAnalyses(w, list, analyses) })
		},
	}
	request.register(command.Flags())
	command.Flags().StringVar(&batch, "batch", "", "read one JSON object a line from `FILE` (- for standard input), keyed like these flags")
	list.register(command, table.FormatTable)
	return command
}

// analysis is all that is found out about one code.
type analysis struct {
	*store.Entry
	limit       string // why the spectrum stops short of what was asked, if it does
	explanation *explanation
	words       *section
	failure     string // of a line of a batch, which then has nothing else
}

// analyst measures codes that need not be stored.
type analyst struct {
	*app
	limits  budget.Limits
	counter *measure.Counter // kept while the limits stay, for its tables
}

func (a *analyst) analyze(ctx context.Context, request *analysisFlags) ([]analysis, error) {
	channel, err := request.channel()
	if err != nil {
		return nil, err
	}
	codes, err := a.codes(ctx, &request.source)
	if err != nil {
		return nil, err
	}
	analyses := make([]analysis, len(codes))
	for i, c := range codes {
		if request.dual {
			if c, err = dualOf(c); err != nil {
				return nil, err
			}
		}
		var words *section
		if request.words != "" {
			if words, err = orbitWords(c.Code, request.words, request.maxWords); err != nil {
				return nil, badInputf("--words: %w", err)
			}
		}
		if analyses[i], err = a.measure(ctx, c, channel, request.depth, request.alpha); err != nil {
			return nil, err
		}
		if analyses[i].words = words; request.explain {
			if analyses[i].explanation = explain(c.Code); analyses[i].explanation == nil {
				a.say("there is nothing to explain: the orbits and closed forms hold only for a decreasing set with no precoder or pattern")
			}
		}
	}
	return analyses, nil
}

func dualOf(c namedCode) (namedCode, error) {
	if !measure.HasClosedForm(c.Code) || c.K() == c.N() {
		return namedCode{}, badInputf("--dual needs a decreasing code with K below N, and no precoder or pattern")
	}
	return namedCode{Code: code.Code{Rows: c.Rows.Dual()}}, nil
}

// measure counts and scores a code. The channel may be the zero value. A complete
// distribution past the budget is an error, and a search past it only a remark.
func (a *analyst) measure(ctx context.Context, c namedCode, channel reliability.Channel, depth depthFlags, alpha float64) (result analysis, err error) {
	if a.counter == nil || a.limits != depth.limits {
		a.limits, a.counter = depth.limits, measure.NewCounter(depth.limits)
	}
	ranking := &store.Ranking{Family: c.family(), Channel: channel}
	var rates *reliability.Table
	if hasChannel(*ranking) {
		if rates, err = sweeper.Table(ctx, ranking.Family, channel); err != nil {
			return analysis{}, err
		}
	}

	var counts *spectrum.Spectrum
	progress := newProgress(a.messages)
	if depth.Complete {
		counts, err = a.counter.Complete(ctx, c.Code, progress.ofWork("complete distribution"))
	} else {
		counts, err = a.counter.Spectrum(ctx, c.Code, depth.Depth, progress.ofWork("share of the budget"))
	}
	if progress.close(); counts == nil {
		return analysis{}, err
	}
	if err != nil {
		result.limit = fmt.Sprintf("counts above weight %d are unknown", counts.ExactThrough)
		if _, known := counts.Min(); !known {
			result.limit = fmt.Sprintf("no word up to weight %d; w_min and its count are unknown", counts.ExactThrough)
		}
		a.say("%s: %v; %s", result.limit, err, budgetAdvice)
	}

	nan := math.NaN()
	result.Entry = &store.Entry{Ranking: ranking, Rows: c.Rows, Labels: c.labels, Counts: store.NewCounts(*counts), SC: nan, MLEstimate: nan, Mixed: nan}
	if profile, decreasing := c.Profile(); c.generators != nil {
		result.Generators = ints(c.generators)
	} else if decreasing {
		result.Generators = ints(profile.Generators())
	}
	if rates != nil {
		measured := a.counter.NewMeter(c.Rows.M(), []*reliability.Table{rates}).Score(c.Code, counts)
		result.SC, ranking.Log10Least = measured.Scores[0].SC, measure.Log10(rates.LnLeast(c.Rows.Len()))
		if result.Mixed = measured.Scores[0].Log10Mixed(measured.Min, alpha, rates.Link()); c.IsPlain() {
			result.MLEstimate = measured.Scores[0].ML
		}
	}
	return result, nil
}
