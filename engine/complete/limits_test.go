package complete

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/internal/golden"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

func exceeded(err error) *budget.ExceededError {
	refusal, _ := errors.AsType[*budget.ExceededError](err)
	return refusal
}

func TestRefusals(t *testing.T) {
	for _, test := range []struct {
		code   code.Code
		limits budget.Limits
		want   budget.Resource
	}{
		{nrCode(t, 10, 512), budget.Limits{}, budget.Steps},
		{code.Code{Rows: monomial.ReedMuller(8, 16)}, budget.Limits{Steps: 1e300}, budget.Steps},
		{code.Code{Rows: monomial.ReedMuller(3, 7), Variant: code.Variant{PAC: 0b1101101}}, budget.Limits{}, budget.Steps},
		{nrCode(t, 8, 128), budget.Limits{Steps: 1e6}, budget.Steps},
		{nrCode(t, 8, 128), budget.Limits{Bytes: 1e5}, budget.Bytes},
		{code.Code{Rows: monomial.ReedMuller(15, 16)}, budget.Limits{Bytes: 1e8}, budget.Bytes},
	} {
		_, err := NewCounter(test.limits).Distribution(t.Context(), test.code, nil)
		if refusal := exceeded(err); refusal == nil || refusal.Resource != test.want || refusal.Log10 <= 0 {
			t.Errorf("%s within %+v: got %v, want a refusal for %s", name(test.code), test.limits, err, test.want)
		}
	}
	if _, err := NewCounter(budget.Limits{}).Distribution(t.Context(), code.Code{}, nil); err == nil {
		t.Error("the empty code was accepted")
	}
}

func TestEstimatesIgnoreTheTables(t *testing.T) {
	limits, warm := budget.Limits{}.OrDefault(), testWorkspace(t)
	for k := 60; k <= 100; k += 4 {
		c := nrCode(t, 8, k)
		want := testWorkspace(t).choose(c, limits)
		follow(t, warm, warm.choose(c, limits))
		if got := warm.choose(c, limits); got.total() != want.total() {
			t.Errorf("K = %d: the estimate is %+v with full tables and %+v with none", k, got.total(), want.total())
		}
	}
}

func TestEveryNRCodeOfLength256FitsTheDefaults(t *testing.T) {
	limits, w := budget.Limits{}.OrDefault(), testWorkspace(t)
	for k := 1; k <= 256; k++ {
		if need := w.choose(nrCode(t, 8, k), limits).total(); !need.fits(limits) {
			t.Errorf("K = %d needs %+v", k, need)
		}
	}
}

func TestFullTablesAreEmptied(t *testing.T) {
	c := nrCode(t, 8, 72)
	within := func(bytes int64) (map[string]string, int64, error) {
		w := testWorkspace(t)
		p := w.splitPlan(c.Rows, splitOrders(c.Rows)[0], budget.Limits{}.OrDefault())
		p.cost.bytes = 0 // an estimate that is far too low
		terms, err := w.follow(p, budget.Limits{Bytes: bytes}.OrDefault())
		return counts(terms), w.bytes, err
	}
	want, held, err := within(0)
	if err != nil {
		t.Fatal(err)
	}
	if got, last, err := within(held / 4); err != nil || last > held/4 || !maps.Equal(got, want) {
		t.Errorf("within %d bytes: held %d and got %v, %v", held/4, last, got, err)
	}
	if _, _, err := within(100); exceeded(err) == nil {
		t.Errorf("within 100 bytes: got %v, want a refusal", err)
	}
}

func TestStoppedWorkLeavesSoundTables(t *testing.T) {
	pac := code.Code{Rows: nrCode(t, 7, 23).Rows, Variant: code.Variant{PAC: 0b1101101}}
	for _, c := range []code.Code{nrCode(t, 8, 100), pac, {Rows: monomial.ReedMuller(11, 13)}} {
		var fractions []float64
		want, err := NewCounter(budget.Limits{}).Distribution(t.Context(), c, func(f float64) { fractions = append(fractions, f) })
		if err != nil || len(fractions) < 4 || !slices.IsSorted(fractions) || fractions[0] < 0 || fractions[len(fractions)-1] != 1 {
			t.Fatalf("%s: progress %v, %v", name(c), fractions, err)
		}
		counter := NewCounter(budget.Limits{})
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		_, err = counter.Distribution(ctx, c, func(float64) {
			if calls++; calls == len(fractions)/2 {
				cancel()
			}
		})
		cancel()
		if !errors.Is(err, context.Canceled) || calls != len(fractions)/2 {
			t.Errorf("%s: got %v after %d of %d reports", name(c), err, calls, len(fractions))
		}
		if got := distribution(t, counter, c); !maps.Equal(golden.Counts(got), golden.Counts(want)) {
			t.Errorf("%s differs after a stop", name(c))
		}
	}
}

func TestConcurrentCalls(t *testing.T) {
	counter := NewCounter(budget.Limits{})
	var calls sync.WaitGroup
	for k := 1; k <= 128; k++ {
		c := nrCode(t, 7, k)
		want := golden.Counts(distribution(t, NewCounter(budget.Limits{}), c))
		calls.Go(func() {
			if got, err := counter.Distribution(t.Context(), c, nil); err != nil || !maps.Equal(golden.Counts(got), want) {
				t.Errorf("K = %d: got %v, %v", k, got, err)
			}
		})
	}
	calls.Wait()
}
