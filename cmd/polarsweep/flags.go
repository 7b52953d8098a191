package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// parsed is a flag whose value is checked as the command line is read.
type parsed[T any] struct {
	target *T
	parse  func(string) (T, error)
	text   string
}

func (p *parsed[T]) String() string { return p.text }
func (p *parsed[T]) Type() string   { return "value" }

func (p *parsed[T]) Set(text string) (err error) {
	*p.target, err = p.parse(text)
	p.text = text
	return err
}

// parsedFlag adds a flag that parse reads into target.
func parsedFlag[T any](flags *pflag.FlagSet, target *T, name, shorthand, usage string, parse func(string) (T, error)) {
	flags.VarP(&parsed[T]{target: target, parse: parse}, name, shorthand, usage)
}

// zeroFraction ends a whole number that pandas or MATLAB wrote. Three zeros may be a thousand.
var zeroFraction = regexp.MustCompile(`\.00?$`)

// wholeFrom returns a parser of decimal integers from least up.
func wholeFrom(least int) func(string) (int, error) {
	return func(text string) (int, error) {
		value, err := strconv.ParseInt(zeroFraction.ReplaceAllString(strings.TrimSpace(text), ""), 10, 32)
		if err != nil || value < int64(least) {
			if errors.Is(err, strconv.ErrRange) {
				return 0, fmt.Errorf("it must be a whole number from %d to %d", least, math.MaxInt32)
			}
			return 0, fmt.Errorf("it must be a whole number, at least %d", least)
		}
		return int(value), nil
	}
}

// realFrom returns a parser of finite numbers from least up.
func realFrom(least float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || value < least {
			return 0, fmt.Errorf("it must be a finite number, at least %g", least)
		}
		return value, nil
	}
}

// oneOf returns a parser of a few words, in any letter case.
func oneOf[T ~string](words ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if word := T(strings.ToLower(strings.TrimSpace(text))); slices.Contains(words, word) {
			return word, nil
		}
		return "", errors.New("it must be one of " + strings.Trim(strings.ReplaceAll(fmt.Sprint(words), " ", ", "), "[]"))
	}
}

const channelForms = "awgn:ebn0=3, awgn:esn0=0, awgn:sigma=0.8, awgn-tv:…, bsc:p=0.05 or bec:eps=0.3"

// channelsFlag adds a --channel that may be repeated.
func channelsFlag(flags *pflag.FlagSet, channels *[]reliability.Channel, purpose string) {
	parsedFlag(flags, channels, "channel", "", "`CHANNEL` "+purpose+", such as awgn:ebn0=3; may be repeated", func(text string) ([]reliability.Channel, error) {
		channel, err := reliability.ParseChannel(text)
		if slices.Contains(*channels, channel) {
			return *channels, err
		}
		return append(*channels, channel), err
	})
}

func alphaFlag(flags *pflag.FlagSet, alpha *float64) {
	*alpha = 1
	parsedFlag(flags, alpha, "alpha", "", "weight `A` in the mixed metric sc_bound + A·a_wmin·Z^w_min (default 1)", realFrom(0))
}

// variantFlags names the precoders and patterns of a code.
type variantFlags struct{ shorten, puncture, pac, crc string }

func (f *variantFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.shorten, "shorten", "", "shortening `PATTERN`: bitrev:S or last:S; without S, -n is the length sent")
	flags.StringVar(&f.puncture, "puncture", "", "puncturing `PATTERN`: first:S; without S, -n is the length sent")
	flags.StringVar(&f.pac, "pac", "", "PAC `TAPS` by increasing delay, as bits (1011011) or octal (0o133)")
	flags.StringVar(&f.crc, "crc", "", "CRC `POLYNOMIAL`, such as x^5+x^3+1, or crc6, crc11, crc16, crc24a, crc24b or crc24c")
}

// resolve returns the mother length and the variant. An n of 0 is not given.
func (f variantFlags) resolve(n int) (mother int, v code.Variant, err error) {
	if n != 0 {
		mother, v, err = config.ResolveLength(n, f.shorten, f.puncture, f.pac, f.crc)
		return mother, v, f.placed(err, "-n "+strconv.Itoa(n))
	}
	given := func(text string) string {
		if strings.EqualFold(text, "none") {
			return ""
		}
		return text
	}
	v, err = code.ParseVariant(given(f.shorten), given(f.puncture), given(f.pac), given(f.crc))
	return 0, v, f.placed(err)
}

// placed puts the flags that were checked together before their error, if there is one.
func (f variantFlags) placed(err error, place ...string) error {
	if err == nil {
		return nil
	}
	for _, flag := range [][2]string{{"--shorten ", f.shorten}, {"--puncture ", f.puncture}, {"--pac ", f.pac}, {"--crc ", f.crc}} {
		if flag[1] != "" {
			place = append(place, flag[0]+flag[1])
		}
	}
	return badInputf("%s: %w", strings.Join(place, " "), err)
}

// variantArguments returns the flags that name a variant, each after a space.
func variantArguments(v code.Variant) string {
	if v.IsPlain() {
		return ""
	}
	return " --" + strings.NewReplacer(" ", " --", "=", " ").Replace(v.String())
}

// depthFlags says how far to count a spectrum.
type depthFlags struct {
	measure.Depth
	limits budget.Limits
}

func (f *depthFlags) register(flags *pflag.FlagSet) {
	flags.BoolVar(&f.Complete, "complete", false, "compute the complete weight distribution")
	parsedFlag(flags, &f.MaxWeight, "max-weight", "", "count every weight up to `D`", wholeFrom(1))
	parsedFlag(flags, &f.limits.Steps, "budget", "", budgetUsage, config.ParseSteps)
	parsedFlag(flags, &f.limits.Bytes, "max-memory", "", memoryUsage, config.ParseBytes)
}

const (
	budgetUsage = "limit on the work for one code, in `STEPS` of about a nanosecond (default 2e10)"
	memoryUsage = "limit on the `SIZE` of the tables for one code (default 2GB)"
)
