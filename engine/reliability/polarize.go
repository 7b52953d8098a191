package reliability

// The transform x = (v1 + v2, v2) joins positions j and j + N/2 into a worse
// channel for v1 and a better one for v2, and then recurs on each half. So a
// row's most significant bit is its first step.
//
// With patterns the positions differ, but they fall into a few classes: at first
// sent, shortened and punctured, and after each step the pairs of classes that
// were joined. The classes are the same for every node of one depth, so a table
// costs O(N) steps with or without patterns.

import (
	"context"
	"slices"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

// The classes of positions before the first step.
const (
	sent = iota
	shortened
	punctured
	firstClasses
)

// method follows a channel, described by a C, through the transform.
type method[C any] interface {
	// start describes the three first classes.
	start() [firstClasses]C
	// split joins two channels.
	split(a, b C) (worse, better C)
	// prepare readies the result of split for being split again.
	prepare(c C) C
	// key grows with a channel's reliability. It keeps channels apart whose error
	// probabilities round to 1/2 or to 1.
	key(c C) float64
	// lnError turns a key into the logarithm of the error probability.
	lnError(key float64) float64
}

// schedule holds, for each depth, the pairs of classes that are joined. The index
// of a pair is its class at the next depth.
type schedule [][][2]int

func newSchedule(m int, v code.Variant) schedule {
	classes := make([]int, 1<<m)
	for position := range v.Shorten.Positions(m).All() {
		classes[position] = shortened
	}
	for position := range v.Puncture.Positions(m).All() {
		classes[position] = punctured
	}
	s := make(schedule, m)
	for depth := range s {
		half := len(classes) / 2
		for j := range half {
			pair := [2]int{classes[j], classes[j+half]}
			if classes[j] = slices.Index(s[depth], pair); classes[j] < 0 {
				classes[j] = len(s[depth])
				s[depth] = append(s[depth], pair)
			}
		}
		classes = classes[:half]
	}
	return s
}

// splits returns how many calls of split the first depths make.
func (s schedule) splits(depths int) int {
	count := 0
	for depth, pairs := range s[:depths] {
		count += len(pairs) << depth
	}
	return count
}

// polarize returns the key of every row.
func polarize[C any](ctx context.Context, how method[C], s schedule) ([]float64, error) {
	keys := make([]float64, 1<<len(s))
	halves := make([][2][]C, len(s))
	for depth, pairs := range s {
		halves[depth] = [2][]C{make([]C, len(pairs)), make([]C, len(pairs))}
	}
	var descend func(depth int, prefix monomial.Row, channels []C)
	descend = func(depth int, prefix monomial.Row, channels []C) {
		if depth == len(s) {
			keys[prefix] = how.key(channels[0])
			return
		}
		if depth+2 < len(s) && ctx.Err() != nil {
			return
		}
		for class, channel := range channels {
			channels[class] = how.prepare(channel)
		}
		worse, better := halves[depth][0], halves[depth][1]
		for class, pair := range s[depth] {
			worse[class], better[class] = how.split(channels[pair[0]], channels[pair[1]])
		}
		descend(depth+1, 2*prefix, worse)
		descend(depth+1, 2*prefix+1, better)
	}
	first := how.start()
	descend(0, 0, first[:])
	return keys, ctx.Err()
}
