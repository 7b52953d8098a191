package code

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// PatternKind says which positions a Pattern picks.
type PatternKind string

// The kinds of pattern. Last and BitReversed shorten, and First punctures.
const (
	Last        PatternKind = "last"   // positions N−1, N−2, …
	BitReversed PatternKind = "bitrev" // the same indices, each with its bits reversed
	First       PatternKind = "first"  // positions 0, 1, …
)

// Pattern is a set of positions that are not sent. The zero value is empty.
type Pattern struct {
	Kind  PatternKind
	Count int
}

// ParseShortening reads "bitrev:S" or "last:S".
func ParseShortening(text string) (Pattern, error) {
	return parsePattern(text, "bitrev:S or last:S", BitReversed, Last)
}

// ParsePuncturing reads "first:S".
func ParsePuncturing(text string) (Pattern, error) {
	return parsePattern(text, "first:S", First)
}

func parsePattern(text, forms string, kinds ...PatternKind) (Pattern, error) {
	name, digits, _ := strings.Cut(strings.ToLower(text), ":")
	kind := PatternKind(strings.TrimSpace(name))
	count, err := strconv.Atoi(strings.TrimSpace(digits))
	if err != nil || count < 0 || !slices.Contains(kinds, kind) {
		return Pattern{}, fmt.Errorf("pattern %q must be %s, where S is the whole number of positions left out", text, forms)
	}
	if count == 0 {
		return Pattern{}, nil
	}
	return Pattern{Kind: kind, Count: count}, nil
}

// Positions returns the pattern's positions among N = 2^m ≥ Count. Shortening
// freezes the rows of the same indices.
func (p Pattern) Positions(m int) monomial.Set {
	positions := monomial.NewSet(m)
	last := monomial.Row(positions.N() - 1)
	for i := range monomial.Row(p.Count) {
		switch p.Kind {
		case Last:
			positions.Add(last - i)
		case BitReversed:
			positions.Add((last - i).Reversed(m))
		case First:
			positions.Add(i)
		}
	}
	return positions
}

// String writes the pattern as it is parsed, and the empty one as "".
func (p Pattern) String() string {
	if p.Count == 0 {
		return ""
	}
	return string(p.Kind) + ":" + strconv.Itoa(p.Count)
}
