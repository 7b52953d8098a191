package main

// A query that finds nothing, or less than it asked for, names the sweep that fills the gap.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/store"
)

// The greatest N at which a sweep is worth suggesting.
const (
	quickExhaustiveN = 128
	maxExhaustiveN   = 256
	quickFrontN      = 4096
)

// nothingStored says which sweep would fill the selection, and what is stored near it.
func (a *app) nothingStored(s selection, ofSize []store.Ranking) error {
	if s.isPatternOpen() && len(ofSize) == 0 {
		return badInputf("-n %d is not a power of two, and no shortened or punctured code of that length is stored; this would store some%s",
			s.n, a.fillingSweep(s))
	}
	message := "no such code is stored; this would store some" + a.fillingSweep(s)
	near := distinctTexts(ofSize, func(r store.Ranking) string {
		if !hasChannel(r) {
			return "imported codes, on no channel yet" + variantArguments(r.Variant)
		}
		return "--channel " + r.Channel.String() + variantArguments(r.Variant)
	})
	if len(near) > 0 {
		message += "\nAt this size the database holds:\n  " + strings.Join(near[:min(len(near), 8)], "\n  ")
	}
	return errors.New(message)
}

// sayGaps speaks up where some of the dimensions or channels asked for have no codes.
func (a *app) sayGaps(s selection, found []store.Ranking) {
	ks := distinctTexts(found, func(r store.Ranking) string { return strconv.Itoa(r.K) })
	pairs := distinctTexts(found, func(r store.Ranking) string { return fmt.Sprint(r.K, " ", r.Channel) })
	switch wanted := max(len(s.ks), len(ks)) * len(s.channels); {
	case len(ks) < len(s.ks):
		a.say("note: nothing is stored for %d of the %d dimensions; this would store some%s", len(s.ks)-len(ks), len(s.ks), a.fillingSweep(s))
	case len(pairs) < wanted:
		a.say("note: nothing is stored for %d of the %d pairs of dimension and channel; this would store some%s", wanted-len(pairs), wanted, a.fillingSweep(s))
	}
}

// sayNonePasses explains an empty result from rankings that are stored.
func (a *app) sayNonePasses(rankings []store.Ranking) {
	a.say("no stored code passes the filters; loosen them, or look among more candidates%s", a.fillingSweep(selectionOf(rankings[0])))
}

// sayHowToCertify is for a front that is only that of the stored codes.
func (a *app) sayHowToCertify(ranking store.Ranking, what string) {
	switch {
	case ranking.Variant.IsPlain():
		a.say("%s; this would prove it%s", what, a.sweepAdvice(selectionOf(ranking), "front"))
	case ranking.N <= maxExhaustiveN:
		a.say("%s; this would prove it%s", what, a.sweepAdvice(selectionOf(ranking), "exhaustive"))
	default:
		a.say("%s; with a precoder or pattern only an exhaustive sweep proves it, which is out of reach at most sizes past N = %d", what, maxExhaustiveN)
	}
}

func selectionOf(ranking store.Ranking) selection {
	s := selection{n: ranking.N, mother: ranking.N, kText: strconv.Itoa(ranking.K), variant: ranking.Variant}
	if hasChannel(ranking) {
		s.channels = append(s.channels, ranking.Channel)
	}
	return s
}

// fillingSweep is sweepAdvice with the candidates that prove most at a bearable cost.
func (a *app) fillingSweep(s selection) string {
	switch n := s.sweepLength(); {
	case n <= quickExhaustiveN:
		return a.sweepAdvice(s, "exhaustive")
	case n > quickFrontN:
		return a.sweepAdvice(s, "polar,rm-polar")
	case s.variant.IsPlain() && !s.isPatternOpen():
		return a.sweepAdvice(s, "front")
	}
	return a.sweepAdvice(s, "reliable:100")
}

// sweepLength returns the length selected, or else one that has room for every K.
func (s *selection) sweepLength() int {
	n, greatestK := cmp.Or(s.mother, s.n, quickExhaustiveN), slices.Max(append([]int{1}, s.ks...))
	for s.n == 0 && n < maxLength && s.variant.Length(n)-s.variant.CRC.Bits() < greatestK {
		n *= 2
	}
	return n
}

// sweepAdvice returns the end of a sentence, and below it a command.
func (a *app) sweepAdvice(s selection, candidates string) string {
	n := s.sweepLength()
	command := fmt.Sprintf("polarsweep sweep -n %d", n)
	if s.kText == "" && n > maxExhaustiveN {
		command += " --rates 1/4,1/2,3/4"
	} else {
		command += " -k " + cmp.Or(strings.Join(strings.Fields(s.kText), ""), "all")
	}
	if s.isPatternOpen() {
		command += " --shorten bitrev"
	}
	if command += variantArguments(s.variant); s.isPatternOpen() || s.variant.Shorten.Kind == code.BitReversed {
		command += " --mothers any"
	}
	if s.channels == nil {
		command += " --channel awgn:ebn0=3"
	}
	for _, channel := range s.channels {
		command += " --channel " + channel.String()
	}
	command = ":\n  " + command + " --candidates " + candidates
	if a.urlFlag != "" { // which may hold a password
		return ", with the same --database-url" + command
	}
	return command
}
