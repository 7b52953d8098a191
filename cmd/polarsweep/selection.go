package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// selection picks rankings by length, dimension, channel and variant.
type selection struct {
	n        int // 0 for any
	kText    string
	channels []reliability.Channel
	variantFlags
	allVariants bool

	// Set by check.
	ks      []int // nil for any
	mother  int   // 0 where n is a length whose pattern is left open
	variant code.Variant
}

func (s *selection) register(flags *pflag.FlagSet) {
	parsedFlag(flags, &s.n, "n", "n", "length `N`: the mother length, or the length sent", wholeFrom(1))
	flags.StringVarP(&s.kText, "k", "k", "", "dimension `K`, or several as in 32,64 or 16..112:8 (default all)")
	channelsFlag(flags, &s.channels, "to rank on (default every stored one)")
	s.variantFlags.register(flags)
}

const maxLength = 1 << monomial.MaxVariables

func (s *selection) check(needsN bool) (err error) {
	if needsN && s.n == 0 {
		return badInputf("-n is missing: give the length, as in -n 128")
	}
	_, notMother := monomial.Variables(s.n)
	if s.n > 1 && s.n < maxLength && notMother != nil && s.shorten == "" && s.puncture == "" {
		_, s.variant, err = s.resolve(0)
	} else {
		s.mother, s.variant, err = s.resolve(s.n)
	}
	if err != nil || s.kText == "" {
		return err
	}
	greatest := cmp.Or(s.n, maxLength)
	if s.mother != 0 {
		greatest = s.variant.Length(s.mother)
	}
	if greatest -= s.variant.CRC.Bits(); greatest < 1 {
		return badInputf("--crc: the CRC %s takes %d rows and leaves no data rows at this length", s.variant.CRC, s.variant.CRC.Bits())
	}
	if s.ks, err = config.ParseKs(s.kText, greatest); err != nil {
		return badInputf("-k: %w", err)
	}
	return nil
}

// isPatternOpen reports whether n is a length sent, with no pattern to say how.
func (s *selection) isPatternOpen() bool { return s.n != 0 && s.mother == 0 }

func (s *selection) hasSize(f store.Family) bool {
	_, listed := slices.BinarySearch(s.ks, f.K)
	return (s.ks == nil || listed) && (s.n == 0 || f.N == s.n || f.Length() == s.n || f.N == s.mother)
}

func (s *selection) hasVariant(f store.Family) bool {
	switch {
	case s.allVariants:
		return true
	case s.isPatternOpen():
		return f.Variant.PAC == s.variant.PAC && f.Variant.CRC == s.variant.CRC
	}
	return f.Variant == s.variant && (s.n == 0 || f.N == s.mother)
}

func (s *selection) hasChannel(r store.Ranking) bool {
	return s.channels == nil || slices.Contains(s.channels, r.Channel)
}

// find returns the stored rankings that are selected, and at least one. Those
// without a channel are among them only if withUnscored.
func (a *app) find(ctx context.Context, reader *store.Reader, s selection, withUnscored bool) ([]store.Ranking, error) {
	ofSize, err := reader.Rankings(ctx)
	if err != nil {
		return nil, err
	}
	ofSize = slices.DeleteFunc(ofSize, func(r store.Ranking) bool { return !s.hasSize(r.Family) })
	found := slices.DeleteFunc(slices.Clone(ofSize), func(r store.Ranking) bool {
		return !s.hasVariant(r.Family) || !s.hasChannel(r) || (!withUnscored && !hasChannel(r))
	})
	if len(found) == 0 {
		return nil, a.nothingStored(s, ofSize)
	}
	if variants := distinctTexts(found, func(r store.Ranking) string { return variantArguments(r.Variant) }); len(variants) > 1 && !s.allVariants {
		return nil, badInputf("codes of length %d are stored with several patterns; choose one of:%s", s.n, strings.Join(variants, ","))
	}
	a.sayGaps(s, found)
	return found, nil
}

// findOne is find for a command that shows a single ranking.
func (a *app) findOne(ctx context.Context, reader *store.Reader, s selection) (store.Ranking, error) {
	found, err := a.find(ctx, reader, s, false)
	if err != nil {
		return store.Ranking{}, err
	}
	if found[0].K != found[len(found)-1].K {
		return store.Ranking{}, badInputf("-k must give one dimension, as in -k %d", found[(len(found)-1)/2].K)
	}
	return found[0], oneChannel(found)
}

func oneChannel(rankings []store.Ranking) error {
	if channels := distinctTexts(rankings, func(r store.Ranking) string { return r.Channel.String() }); len(channels) > 1 {
		return badInputf("--channel must give one of %s", strings.Join(channels, ", "))
	}
	return nil
}

func distinctTexts(rankings []store.Ranking, text func(store.Ranking) string) []string {
	var texts []string
	for _, ranking := range rankings {
		texts = append(texts, text(ranking))
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}
