package main

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/codefile"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
)

const codeNames = `A CODE is one of:
  best        the code that polarsweep best ranks first, with --by and the filters
  best:sc     the same in another order: sc, distance, ml or mixed
  nr          a construction, stored or not
  mine        a label; write label:NAME where the name looks like one of the others
  23,26,37    generators
  0x0000013F077F7FFF   a hex mask`

const labelPrefix = "label:"

// picker finds codes by name within one size and channel. It opens the database
// only for a name that needs it.
type picker struct {
	*app
	which selection
	how   criteria
}

// picked is a code that a name stands for.
type picked struct {
	namedCode
	stored *store.Entry // nil unless the code came from the database
}

func (p *picker) register(flags *pflag.FlagSet) {
	p.which.register(flags)
	p.how.register(flags, store.ByDistance, "distance")
	alphaFlag(flags, &p.how.Alpha)
}

func (p *picker) check() error {
	if err := p.which.check(true); err != nil {
		return err
	}
	if len(p.which.channels) > 1 {
		return badInputf("--channel must give one channel")
	}
	return nil
}

func (p *picker) channel() (channel reliability.Channel) {
	if len(p.which.channels) > 0 {
		channel = p.which.channels[0]
	}
	return channel
}

func (p *picker) pick(ctx context.Context, name string) (picked, error) {
	construction, notConstruction := construct.Parse(name)
	isGenerators := name != "" && strings.Trim(name, "0123456789,") == ""
	isHex := strings.HasPrefix(strings.ToLower(name), "0x")
	if notConstruction != nil && !isGenerators && !isHex {
		return p.pickStored(ctx, name)
	}
	if p.which.mother == 0 {
		return picked{}, badInputf("-n %d is not a power of two: %s needs --shorten or --puncture too", p.which.n, name)
	}
	options := codefile.Options{N: p.which.mother, Variant: p.which.variant}
	switch {
	case isGenerators:
		c, err := closedCode("generators", name, options)
		return picked{namedCode: c}, badInput(err)
	case isHex:
		read, err := codefile.FromHex(name, options)
		if err != nil {
			return picked{}, badInput(err)
		}
		return picked{namedCode: namedCode{Code: code.Code{Rows: read.Codes[0].Rows, Variant: options.Variant}}}, nil
	case len(p.which.ks) != 1:
		return picked{}, badInputf("-k must give one dimension for the construction %s", name)
	}
	options.K = p.which.ks[0]
	c, err := constructed(ctx, construction, options, p.channel(), p.how.Alpha)
	return picked{namedCode: c}, err
}

func (p *picker) pickStored(ctx context.Context, name string) (found picked, err error) {
	how := p.how
	order, isBest := strings.CutPrefix(name+":", "best:")
	if strings.TrimPrefix(name, labelPrefix) == "" {
		return picked{}, badInputf("a code's name is empty\n%s", codeNames)
	}
	if isBest {
		if how.By, err = parseOrder(cmp.Or(strings.TrimSuffix(order, ":"), string(how.By))); err != nil {
			return picked{}, badInputf("the order in %q: %w", name, err)
		}
		how.Limit = 1
	} else {
		name = strings.TrimPrefix(name, labelPrefix)
		how = criteria{Query: store.Query{Filter: store.Filter{Label: name}}}
	}
	err = p.read(ctx, func(reader *store.Reader) error {
		ranking, err := p.findOne(ctx, reader, p.which)
		if err != nil {
			return err
		}
		queries, err := p.queries(ctx, reader, how, []store.Ranking{ranking})
		if err != nil {
			return err
		}
		source := allOf(ctx, reader, queries)
		if isBest {
			source = bestOf(ctx, reader, queries)
		}
		entries, err := collected(source)
		switch {
		case err != nil:
			return err
		case len(entries) == 0 && isBest:
			return badInputf("no stored code passes the filters, so there is no %s", name)
		case len(entries) == 0:
			return noSuchLabel(name, ranking)
		case len(entries) > 1:
			return badInputf("%d codes of this size have the label %q: name one by its generators or hex mask", len(entries), name)
		}
		found = picked{namedCode{Code: code.Code{Rows: entries[0].Rows, Variant: ranking.Variant}}, entries[0]}
		return nil
	})
	return found, err
}

// oneCodeFlags gives a code either by name, or by definition as for analyze.
type oneCodeFlags struct {
	source
	how criteria
}

func (f *oneCodeFlags) register(flags *pflag.FlagSet) {
	f.source.register(flags, "to rank on")
	f.how.register(flags, store.ByDistance, "distance")
}

func (a *app) namedOrDefined(ctx context.Context, f *oneCodeFlags, names []string) (namedCode, error) {
	if len(names) == 0 {
		return a.oneCode(ctx, &f.source)
	}
	if name, _, err := f.definition(); err == nil {
		return namedCode{}, badInputf("%s and --%s each give a code: give only one", names[0], name)
	}
	p := picker{app: a, which: selection{n: f.options.N, channels: f.channels, variantFlags: f.variantFlags}, how: f.how}
	if p.how.Alpha = f.alpha; f.options.K != 0 {
		p.which.kText = strconv.Itoa(f.options.K)
	}
	if err := p.check(); err != nil {
		return namedCode{}, err
	}
	found, err := p.pick(ctx, names[0])
	return found.namedCode, err
}
