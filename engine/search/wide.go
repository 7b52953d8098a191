package search

import (
	"math"
	"math/bits"

	"github.com/polarsweep/polarsweep/engine/reliability"
)

// uint128 holds any a_wmin, which stays below 2^75 up to N = 65,536.
type uint128 struct{ high, low uint64 }

func powerOfTwo(exponent int) uint128 {
	if exponent < 64 {
		return uint128{low: 1 << exponent}
	}
	return uint128{high: 1 << (exponent - 64)}
}

func (a uint128) plus(b uint128) uint128 {
	low, carry := bits.Add64(a.low, b.low, 0)
	return uint128{a.high + b.high + carry, low}
}

func (a uint128) less(b uint128) bool { return a.high < b.high || a.high == b.high && a.low < b.low }

// wide is a sum of probabilities, mantissa·2^exponent. The mantissa's top bit is
// set, except in wideZero. Additions round down, and 65,536 of them leave 110
// good bits, of which a score reads 48.
type wide struct {
	mantissa uint128
	exponent int64
}

var wideZero = wide{exponent: math.MinInt64 / 4}

// newWide takes a mantissa that is not zero.
func newWide(mantissa uint64, exponent int64) wide {
	zeros := bits.LeadingZeros64(mantissa)
	return wide{uint128{high: mantissa << zeros}, exponent - int64(zeros) - 64}
}

func (a wide) plus(b wide) wide {
	if a.exponent < b.exponent {
		a, b = b, a
	}
	var high, low, carry uint64
	switch shift := uint64(a.exponent - b.exponent); {
	case shift < 64:
		high, low = b.mantissa.high>>shift, b.mantissa.low>>shift|b.mantissa.high<<(64-shift)
	case shift < 128:
		low = b.mantissa.high >> (shift - 64)
	}
	low, carry = bits.Add64(a.mantissa.low, low, 0)
	high, carry = bits.Add64(a.mantissa.high, high, carry)
	if carry == 0 {
		return wide{uint128{high, low}, a.exponent}
	}
	return wide{uint128{1<<63 | high>>1, high<<63 | low>>1}, a.exponent + 1}
}

func (a wide) less(b wide) bool {
	return a.exponent < b.exponent || a.exponent == b.exponent && a.mantissa.less(b.mantissa)
}

// scored returns the leading bits, which decide the score.
func (a wide) scored() wide {
	return wide{uint128{high: a.mantissa.high &^ (1<<(64-reliability.ScoreBits) - 1)}, a.exponent}
}
