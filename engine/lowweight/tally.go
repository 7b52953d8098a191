package lowweight

import (
	"math/big"
	"math/bits"

	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// tally holds a count for each weight. One step adds at most 2^maxUnknowns, and
// there are fewer than 2^63 steps, so 128 bits cannot overflow.
type tally []struct{ high, low uint64 }

func newTally(maxWeight int) tally { return make(tally, maxWeight+1) }

// add counts 2^log2 words, for log2 ≤ 64.
func (t tally) add(weight, log2 int) {
	count := &t[weight]
	var carry uint64
	count.low, carry = bits.Add64(count.low, 1<<log2, 0)
	count.high += carry + uint64(log2>>6)
}

func (t tally) count(weight int) *big.Int {
	count := new(big.Int).SetUint64(t[weight].high)
	return count.Lsh(count, 64).Add(count, new(big.Int).SetUint64(t[weight].low))
}

// terms returns the nonzero counts of the weights from 1 to through.
func (t tally) terms(through int) []spectrum.Term {
	var terms []spectrum.Term
	for weight := 1; weight <= through && weight < len(t); weight++ {
		if t[weight].high|t[weight].low != 0 {
			terms = append(terms, spectrum.Term{Weight: weight, Count: t.count(weight)})
		}
	}
	return terms
}
