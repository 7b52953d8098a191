package search

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func (a uint128) big() *big.Int {
	n := new(big.Int).SetUint64(a.high)
	return n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(a.low))
}

func TestWideSumsRoundDown(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, spread := range []int64{1, 70, 200, 100000} {
		got, want := wideZero, new(big.Float).SetPrec(128).SetMode(big.ToZero)
		for range 2000 {
			mantissa, exponent := random.Uint64()>>11|1, -random.Int64N(spread)
			got = got.plus(newWide(mantissa, exponent))
			term := new(big.Float).SetUint64(mantissa)
			want.Add(want, term.SetMantExp(term, int(exponent)))
			if sum := new(big.Float).SetInt(got.mantissa.big()); sum.SetMantExp(sum, int(got.exponent)).Cmp(want) != 0 {
				t.Fatalf("the sum is %v, want %v", sum, want)
			}
		}
	}
}

func TestWordsPass64Bits(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	got, want := uint128{}, new(big.Int)
	for range 2000 {
		exponent, previous := 55+random.IntN(18), got
		got = got.plus(powerOfTwo(exponent))
		want.Add(want, new(big.Int).Lsh(big.NewInt(1), uint(exponent)))
		if got.big().Cmp(want) != 0 || !previous.less(got) || got.less(previous) {
			t.Fatalf("the count is %v, want %v", got.big(), want)
		}
	}
}

func TestStaircaseKeepsTheUnmatched(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var stairs staircase
	var offered []cost
	for range 3000 {
		words := random.Uint64N(1000)
		c := cost{uint128{low: words}, newWide(1001-words+random.Uint64N(8), 0)}
		want := slices.ContainsFunc(offered, func(o cost) bool { return !c.words.less(o.words) && !c.sum.less(o.sum) })
		if stairs.matches(&c) != want {
			t.Fatalf("%v: matched is %t", c, !want)
		}
		if offered = append(offered, c); !want {
			stairs.add(&state{cost: c})
		}
	}
	all := stairs.all()
	for i := 1; i < len(all); i++ {
		if !all[i-1].words.less(all[i].words) || !all[i].sum.less(all[i-1].sum) {
			t.Fatalf("%v follows %v", all[i], all[i-1])
		}
	}
}
