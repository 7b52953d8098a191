package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/codefile"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper"
)

// source is the flags that define a code.
type source struct {
	flags   *pflag.FlagSet
	options codefile.Options // with N as given, and no variant
	variantFlags
	channels []reliability.Channel
	alpha    float64
}

// definitions are the flags that give the rows, of which a code takes one.
var definitions = [][2]string{
	{"rows", "information `ROWS`, such as 3,5-7"},
	{"frozen", "frozen `ROWS`"},
	{"generators", "`ROWS` of the maximal monomials, such as 23,26,37; closed downward"},
	{"monomials", "`MONOMIALS`, such as x0x2x5,x1x3x4; closed downward"},
	{"hex", "hex `MASK` that starts at row 0, with 1 for information"},
	{"construct", "construction `NAME`, with -k: nr, rm, rm-polar, pw, polar or mixed"},
	{"file", "`FILE` of another tool, or an export; an order needs -k"},
}

func (s *source) register(flags *pflag.FlagSet, channelPurpose string) {
	s.flags, flags.SortFlags = flags, false
	parsedFlag(flags, &s.options.N, "n", "n", "mother length `N`, a power of two", wholeFrom(1))
	parsedFlag(flags, &s.options.K, "k", "k", "dimension `K`, without CRC bits", wholeFrom(1))
	for _, definition := range definitions {
		flags.String(definition[0], "", definition[1])
	}
	flags.BoolVar(&s.options.BitReversed, "bit-reversed", false, "the input's row indices have their bits reversed")
	flags.BoolVar(&s.options.OneBased, "one-based", false, "the input's rows count from 1")
	flags.StringVar(&s.options.Mask, "mask", "", "what the ones of a mask, or the rows of a bare list, are: `info|frozen`")
	flags.StringVar(&s.options.Order, "order", "", "the direction of an order in a file: `best-first|worst-first`")
	s.variantFlags.register(flags)
	channelsFlag(flags, &s.channels, channelPurpose)
	alphaFlag(flags, &s.alpha)
}

// takeFile reads a command's argument, if there is one, as --file.
func (s *source) takeFile(args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case s.flags.Changed("file"):
		return badInputf("give the file once: as an argument or with --file")
	}
	if name, _, err := s.definition(); err == nil {
		return badInputf("the argument %q would be a file, but --%s gives the code; write a list with commas, as in 23,26,37", args[0], name)
	}
	return s.flags.Set("file", args[0])
}

// channel returns the one channel, or the zero value if none is given.
func (s *source) channel() (channel reliability.Channel, err error) {
	if len(s.channels) > 1 {
		return channel, badInputf("--channel is given %d times, but here a code takes one", len(s.channels))
	}
	if len(s.channels) == 1 {
		channel = s.channels[0]
	}
	return channel, nil
}

// namedCode is a code with what its source says of it.
type namedCode struct {
	code.Code
	labels     []string
	generators []monomial.Row // as given, where shortening would hide them
}

func (c namedCode) family() store.Family { return store.Family{N: c.N(), K: c.K(), Variant: c.Variant} }

// definition returns the flag that gives the rows, and its value.
func (s *source) definition() (name, value string, err error) {
	var all, given []string
	for _, definition := range definitions {
		if all = append(all, "--"+definition[0]); s.flags.Changed(definition[0]) {
			name, given = definition[0], append(given, "--"+definition[0])
		}
	}
	switch len(given) {
	case 0:
		return "", "", badInputf("no code is given: use one of %s", strings.Join(all, ", "))
	case 1:
		return name, s.flags.Lookup(name).Value.String(), nil
	}
	return "", "", badInputf("%s each define a code: give only one", strings.Join(given, " and "))
}

// codes returns the codes that the flags define; only a file can hold several.
func (a *app) codes(ctx context.Context, s *source) ([]namedCode, error) {
	name, value, err := s.definition()
	if err != nil {
		return nil, err
	}
	options := s.options
	if options.N, options.Variant, err = s.resolve(options.N); err != nil {
		return nil, err
	}
	if options.N == 0 && name != "file" && name != "hex" {
		return nil, badInputf("-n is missing: --%s needs the length, as in -n 128", name)
	}
	var read codefile.Result
	switch name {
	case "construct":
		return s.constructed(ctx, value, options)
	case "generators", "monomials":
		closed, err := closedCode(name, value, options)
		if err != nil {
			return nil, badInputf("--%s: %w", name, err)
		}
		return []namedCode{closed}, nil
	case "file":
		if read, err = codefile.Read(value, options); err != nil {
			return nil, badInput(err)
		}
		a.say("%s: read as %s", value, read.Reading)
	case "hex":
		read, err = codefile.FromHex(value, options)
	default:
		var rows []monomial.Row
		if rows, err = codefile.ParseRows(value); err == nil {
			read, err = codefile.FromList(rows, name == "frozen", options)
		}
	}
	if err != nil {
		return nil, badInputf("--%s: %w", name, err)
	}
	for _, warning := range read.Warnings {
		a.say("warning: %s", warning)
	}
	codes := make([]namedCode, len(read.Codes))
	for i, entry := range read.Codes {
		codes[i] = namedCode{Code: code.Code{Rows: entry.Rows, Variant: entry.Variant}, labels: entry.Labels}
	}
	return codes, nil
}

// oneCode is codes for a command that takes a single one.
func (a *app) oneCode(ctx context.Context, s *source) (namedCode, error) {
	codes, err := a.codes(ctx, s)
	if err != nil {
		return namedCode{}, err
	}
	if len(codes) > 1 {
		return namedCode{}, badInputf("the file holds %d codes, but this command takes one", len(codes))
	}
	return codes[0], nil
}

func statesConvention(options codefile.Options) bool {
	return options.BitReversed || options.OneBased || options.Mask != "" || options.Order != ""
}

// closedCode returns the closure of a list of generators or monomials.
func closedCode(kind, list string, options codefile.Options) (namedCode, error) {
	if statesConvention(options) {
		return namedCode{}, badInputf("they are always 0-based, in natural order, and of information rows: leave out --one-based, --bit-reversed, --mask and --order")
	}
	m, err := monomial.Variables(options.N)
	if err != nil {
		return namedCode{}, err
	}
	var rows []monomial.Row
	if kind == "generators" {
		if rows, err = codefile.ParseRows(list); err != nil {
			return namedCode{}, err
		}
	} else {
		for _, text := range strings.Fields(strings.ReplaceAll(list, ",", " ")) {
			f, err := monomial.Parse(text, m)
			if err != nil {
				return namedCode{}, err
			}
			rows = append(rows, f.Row(m))
		}
	}
	slices.Sort(rows)
	set, err := monomial.FromRows(m, slices.Compact(rows))
	if err != nil {
		return namedCode{}, err
	}
	set = set.Closure()
	c, err := code.New(set, options.Variant)
	if err == nil && options.K != 0 && options.K != c.K() {
		err = badInputf("they give K = %d, but -k is %d", c.K(), options.K)
	}
	return namedCode{Code: c, generators: set.Generators()}, err
}

func (s *source) constructed(ctx context.Context, text string, options codefile.Options) ([]namedCode, error) {
	name, err := construct.Parse(text)
	if err != nil {
		return nil, badInputf("--construct: %w", err)
	}
	if statesConvention(options) {
		return nil, badInputf("--construct reads no input: leave out --one-based, --bit-reversed, --mask and --order")
	}
	channel, err := s.channel()
	if err != nil && name.UsesChannel() {
		return nil, err
	}
	c, err := constructed(ctx, name, options, channel, s.alpha)
	return []namedCode{c}, err
}

func optionsOf(f store.Family) codefile.Options {
	return codefile.Options{N: f.N, K: f.K, Variant: f.Variant}
}

// constructed returns a construction at the size and variant of the options. The
// channel may be the zero value.
func constructed(ctx context.Context, name construct.Name, options codefile.Options, channel reliability.Channel, alpha float64) (_ namedCode, err error) {
	family, checks := store.Family{N: options.N, K: options.K, Variant: options.Variant}, options.Variant.CRC.Bits()
	given := channel != reliability.Channel{}
	switch greatest := family.Length() - checks; {
	case family.K == 0:
		return namedCode{}, badInputf("-k is missing: the construction %s needs the dimension", name)
	case greatest < 1:
		return namedCode{}, badInputf("the CRC %s takes %d rows and leaves no data rows at length %d", family.Variant.CRC, checks, family.Length())
	case family.K > greatest:
		return namedCode{}, badInputf("-k is %d, but K must be from 1 to %d", family.K, greatest)
	case name.NeedsChannel() && !given:
		return namedCode{}, badInputf("--channel is missing: the construction %s depends on it; give %s", name, channelForms)
	}
	request := construct.Request{M: family.M(), Rows: family.K + checks, Variant: family.Variant, Alpha: alpha}
	if name.UsesChannel() && given {
		if request.Table, err = sweeper.Table(ctx, family, channel); err != nil {
			return namedCode{}, err
		}
	}
	rows, err := construct.Build(name, request)
	if err != nil {
		return namedCode{}, badInput(err)
	}
	c, err := code.New(rows, family.Variant)
	return namedCode{Code: c, labels: []string{string(name)}}, badInput(err)
}
