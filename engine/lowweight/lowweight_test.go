package lowweight

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/internal/golden"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

const commonTaps = "1011011"

// nrCode returns the variant on the most reliable 5G rows that it can use.
func nrCode(t testing.TB, m, k int, variant golden.Case) code.Code {
	t.Helper()
	order, err := construct.NROrder(m)
	if err != nil {
		t.Fatal(err)
	}
	return bestRows(t, order, m, k, variant)
}

func bestRows(t testing.TB, order []monomial.Row, m, k int, variant golden.Case) code.Code {
	t.Helper()
	v, err := code.ParseVariant(variant.Shorten, variant.Puncture, variant.PAC, variant.CRC)
	if err != nil {
		t.Fatal(err)
	}
	unusable := v.Shorten.Positions(m).Union(v.Puncture.Positions(m))
	rows, err := monomial.FromRows(m, slices.DeleteFunc(slices.Clone(order), unusable.Has)[:k+v.CRC.Bits()])
	if err != nil {
		t.Fatal(err)
	}
	return variant.Code(t, rows)
}

func goldenCode(t *testing.T, c golden.Case) code.Code {
	t.Helper()
	m := c.Set(t).M()
	switch c.Construct {
	case "nr":
		return nrCode(t, m, c.K, c)
	case "rm":
		r := 0
		for monomial.ReedMuller(r, m).Len() < c.K {
			r++
		}
		return c.Code(t, monomial.ReedMuller(r, m))
	}
	return c.Code(t, c.Set(t))
}

func mustCount(t testing.TB, c code.Code, maxWeight int) spectrum.Spectrum {
	t.Helper()
	got, err := Count(t.Context(), c, Options{MaxWeight: maxWeight})
	if err != nil {
		t.Fatalf("(%d,%d) %s: %v", c.Length(), c.K(), c.Variant, err)
	}
	return got
}

func TestPublishedCountsFromConcurrentCalls(t *testing.T) {
	var group sync.WaitGroup
	for line, want := range golden.Load(t, "pretransformed.jsonl") {
		c := goldenCode(t, want)
		group.Go(func() {
			got, err := Count(t.Context(), c, Options{})
			if err != nil || c.K() != want.K || fmt.Sprint(got) != fmt.Sprintf("{[{%d %s}] %[1]d}", want.WMin, want.AWMin) {
				t.Errorf("line %d: got K = %d, %v, %v; want A_%d = %s", line+1, c.K(), got, err, want.WMin, want.AWMin)
			}
		})
	}
	group.Wait()
}

func TestLowEndOfCompleteDistributions(t *testing.T) {
	for _, file := range []string{"shortened.jsonl", "complete_spectra.jsonl"} {
		for line, want := range golden.Load(t, file) {
			c := goldenCode(t, want)
			got := mustCount(t, c, min(lightestRow(c)*3/2, lightestRow(c)+4))
			for weight := 1; weight <= got.ExactThrough; weight++ {
				if count := got.Count(weight).String(); count != cmp.Or(want.Spectrum[strconv.Itoa(weight)], "0") {
					t.Errorf("%s, line %d: A_%d = %s, want %q", file, line+1, weight, count, want.Spectrum[strconv.Itoa(weight)])
				}
			}
		}
	}
}

// RM(r,m) has 2^r·Π_(i<m−r) (2^(m−i) − 1)/(2^(m−r−i) − 1) lightest words, and every
// position lies in the fraction 2^−r of them.
func TestCountsPastSixtyFourBits(t *testing.T) {
	const r, m = 8, 16
	all, one := big.NewInt(1<<r), big.NewInt(1)
	for i := range m - r {
		all.Mul(all, big.NewInt(1<<(m-i)-1))
		one.Mul(one, big.NewInt(1<<(m-r-i)-1))
	}
	all.Quo(all, one)
	through := new(big.Int).Rsh(all, r)
	for variant, want := range map[code.Variant]spectrum.Term{
		{}: {Weight: 256, Count: all},
		{Puncture: code.Pattern{Kind: code.First, Count: 1}}: {Weight: 255, Count: through},
		{Shorten: code.Pattern{Kind: code.Last, Count: 1}}:   {Weight: 256, Count: new(big.Int).Sub(all, through)},
	} {
		c, err := code.New(monomial.ReedMuller(r, m), variant)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := mustCount(t, c, 0).Min(); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: got %v, want %v", variant, got, want)
		}
	}
}

func TestTallyCarries(t *testing.T) {
	counts := newTally(1)
	for _, log2 := range []int{63, 63, 64, 0} {
		counts.add(1, log2)
	}
	if got := fmt.Sprint(counts.terms(1)); got != "[{1 36893488147419103233}]" {
		t.Errorf("2^65 + 1 came out as %s", got)
	}
}

// Under bit-reversed shortening, orbit f keeps 2^|λ_f| words for each divisor of f
// that is not shortened.
func TestBitReversedShorteningMatchesItsClosedForm(t *testing.T) {
	const r, m = 5, 11
	for _, count := range []int{1, 24, 341, 1000} {
		c := golden.Case{Shorten: "bitrev:" + strconv.Itoa(count)}.Code(t, monomial.ReedMuller(r, m))
		shortened, want := c.Shorten.Positions(m), uint64(0)
		for _, f := range c.Rows.Layer(r) {
			for divisor := range f + 1 {
				if divisor&^f == 0 && !shortened.Has(divisor.Row(m)) {
					want += 1 << f.Lambda(f)
				}
			}
		}
		if got := mustCount(t, c, 0).Count(1 << (m - r)); got.Uint64() != want {
			t.Errorf("%s: got %v, want %d", c.Variant, got, want)
		}
	}
}

func TestTinyCodesAndTinyDualsOfTheGreatestLength(t *testing.T) {
	const m, n = 16, 1 << 16
	variant := golden.Case{PAC: commonTaps, CRC: "crc6"}
	tiny := variant.Code(t, monomial.ReedMuller(1, m))
	if err := checkAnswer(mustCount(t, tiny, 0), golden.BruteForce(tiny), 0); err != nil {
		t.Error(err)
	}
	// The extended Hamming code has n(n−1)(n−2)/24 words of weight 4.
	hamming := mustCount(t, golden.Case{}.Code(t, monomial.ReedMuller(m-2, m)), 8)
	if len(hamming.Terms) != 3 || hamming.Count(4).Uint64() != n*(n-1)*(n-2)/24 {
		t.Errorf("got %v", hamming)
	}
}

func TestRefusalSaysWhatIsProved(t *testing.T) {
	c := nrCode(t, 10, 512, golden.Case{CRC: "crc24c"})
	var fractions []float64
	got, err := Count(t.Context(), c, Options{Limits: budget.Limits{Steps: 5e7}, Progress: func(f float64) { fractions = append(fractions, f) }})
	var exceeded *budget.ExceededError
	if !errors.As(err, &exceeded) || exceeded.Resource != budget.Steps || exceeded.Limit != 5e7 {
		t.Fatalf("got error %v", err)
	}
	if got.Terms != nil || got.ExactThrough < lightestRow(c) {
		t.Errorf("got %v, want no word through weight %d or more", got, lightestRow(c))
	}
	if len(fractions) < 2 || !slices.IsSorted(fractions) || slices.Max(fractions) > 1 {
		t.Errorf("progress went %v", fractions)
	}
}

func TestCancellingStopsAtTheNextLook(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	c := nrCode(t, 10, 512, golden.Case{PAC: commonTaps})
	_, err := Count(ctx, c, Options{MaxWeight: 64, Progress: func(float64) { calls++; cancel() }})
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d progress calls", err, calls)
	}
	if _, err := Count(ctx, c, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from a cancelled context", err)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	c := golden.Case{}.Code(t, monomial.ReedMuller(1, 3))
	for _, test := range []struct {
		code code.Code
		opts Options
		want string
	}{
		{c, Options{MaxWeight: -1}, "is -1"},
		{c, Options{Limits: budget.Limits{Steps: -5}}, "-5 steps"},
		{c, Options{Limits: budget.Limits{Bytes: -5}}, "-5 bytes"},
		{code.Code{}, Options{}, "dimension 0"},
	} {
		if _, err := Count(t.Context(), test.code, test.opts); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an error with %q", err, test.want)
		}
	}
}
