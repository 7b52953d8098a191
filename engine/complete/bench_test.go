package complete

import (
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/construct"
	"github.com/polarsweep/polarsweep/engine/enumerate"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

func nrCode(t testing.TB, m, k int) code.Code {
	t.Helper()
	order, err := construct.NROrder(m)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := monomial.FromRows(m, order[:k])
	if err != nil {
		t.Fatal(err)
	}
	return code.Code{Rows: rows}
}

// BenchmarkEveryCodeOfLength128 runs as a sweep does: two jobs at a time, each of
// one K.
func BenchmarkEveryCodeOfLength128(b *testing.B) {
	for b.Loop() {
		counter := NewCounter(budget.Limits{})
		var jobs errgroup.Group
		var codes atomic.Int64
		jobs.SetLimit(2)
		for k := 1; k <= 128; k++ {
			jobs.Go(func() error {
				for set := range enumerate.Decreasing(7, k) {
					if _, err := counter.Distribution(b.Context(), code.Code{Rows: set}, nil); err != nil {
						return err
					}
					codes.Add(1)
				}
				return nil
			})
		}
		if err := jobs.Wait(); err != nil || codes.Load() != 44314 {
			b.Fatalf("%d codes: %v", codes.Load(), err)
		}
	}
}

func BenchmarkHalfRateNR256(b *testing.B) {
	for b.Loop() {
		distribution(b, NewCounter(budget.Limits{}), nrCode(b, 8, 128))
	}
}

func BenchmarkEveryNRCodeOfLength256(b *testing.B) {
	for b.Loop() {
		for k := 1; k <= 256; k++ {
			distribution(b, NewCounter(budget.Limits{}), nrCode(b, 8, k))
		}
	}
}

func BenchmarkShortenedTo100By50(b *testing.B) {
	for _, kind := range []code.PatternKind{code.BitReversed, code.Last} {
		b.Run(string(kind), func(b *testing.B) {
			pattern := code.Pattern{Kind: kind, Count: 28}
			shortened := pattern.Positions(7)
			for b.Loop() {
				counter, codes := NewCounter(budget.Limits{}), 0
				for k := 50; k <= 78; k++ {
					for set := range enumerate.Decreasing(7, k) {
						if rows := set.Without(shortened); rows.Len() == 50 {
							distribution(b, counter, code.Code{Rows: rows, Variant: code.Variant{Shorten: pattern}})
							codes++
						}
					}
				}
				b.ReportMetric(float64(codes), "codes")
			}
		})
	}
}

func BenchmarkReedMuller3Of8(b *testing.B) {
	for b.Loop() {
		distribution(b, NewCounter(budget.Limits{}), code.Code{Rows: monomial.ReedMuller(3, 8)})
	}
}

func BenchmarkRefusalOfHalfRateNR1024(b *testing.B) {
	for b.Loop() {
		if _, err := NewCounter(budget.Limits{}).Distribution(b.Context(), nrCode(b, 10, 512), nil); exceeded(err) == nil {
			b.Fatalf("got %v, want a refusal", err)
		}
	}
}
