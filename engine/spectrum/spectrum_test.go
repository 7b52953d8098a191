package spectrum_test

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/internal/golden"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// The (64,32) code of "A Tutorial on Weight Structure of Polar Codes".
func ExampleLow() {
	generators, _ := monomial.FromRows(6, []monomial.Row{23, 26, 37})
	low, _ := spectrum.Low(generators.Closure())
	fmt.Println(low.Terms, low.ExactThrough)
	// Output: [{8 920} {12 25472} {14 32768}] 15
}

func TestLayersMatchTheReference(t *testing.T) {
	var cache spectrum.Cache
	for _, want := range golden.Load(t, "low_spectra.jsonl") {
		layer, err := spectrum.TopLayer(want.Set(t))
		if err != nil {
			t.Fatal(err)
		}
		parts := map[string]string{}
		for _, part := range layer.Parts {
			parts[part.Name()] = part.Count.String()
		}
		if got := golden.Counts(layer.Spectrum); !maps.Equal(got, want.Spectrum) || !maps.Equal(parts, want.Parts) {
			t.Errorf("N = %d, generators %v:\n got %v %v\nwant %v %v", want.N, want.Generators, got, parts, want.Spectrum, want.Parts)
		}
		if cached, err := cache.Low(want.Set(t)); err != nil || !maps.Equal(golden.Counts(cached), want.Spectrum) {
			t.Errorf("N = %d, generators %v: the cache gives %v, %v", want.N, want.Generators, cached, err)
		}
	}
}

// randomDecreasing closes a few random rows, skipping those that would pass maxK.
func randomDecreasing(random *rand.Rand, m, maxK int) monomial.Set {
	set := monomial.ReedMuller(0, m)
	for range 1 + random.IntN(1<<m/2) {
		larger := set.Clone()
		larger.Add(monomial.Row(random.IntN(1 << m)))
		if larger = larger.Closure(); larger.Len() <= maxK {
			set = larger
		}
	}
	return set
}

func TestLowEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 150 {
		set := randomDecreasing(random, 1+random.IntN(8), 21)
		low, err := spectrum.Low(set)
		if err != nil {
			t.Fatal(err)
		}
		for weight, want := range golden.BruteForce(code.Code{Rows: set})[:low.ExactThrough+1] {
			if got := low.Count(weight); got.Uint64() != want {
				t.Fatalf("N = %d, generators %v: A%d = %v, want %d", set.N(), set.Generators(), weight, got, want)
			}
		}
	}
}

// subspaces returns the Gaussian binomial: the k-dimensional subspaces of GF(2)^n.
func subspaces(n, k int) *big.Int {
	count := big.NewInt(1)
	for i := range k {
		count.Mul(count, big.NewInt(1<<(n-i)-1))
		count.Quo(count, big.NewInt(1<<(i+1)-1))
	}
	return count
}

// At the greatest length the counters are at their widest. The minimum-weight
// words of RM(r,m) are its flats, and the Type II words are the quadratic forms of
// rank 2μ on a flat of dimension m−r+2.
func TestReedMullerAtTheGreatestLength(t *testing.T) {
	const m = monomial.MaxVariables
	for _, r := range []int{2, 4, 13} {
		layer, err := spectrum.TopLayer(monomial.ReedMuller(r, m))
		if err != nil {
			t.Fatal(err)
		}
		checked := 0
		for _, part := range layer.Parts {
			want := new(big.Int).Lsh(subspaces(m, r), uint(r))
			if part.Kind == spectrum.TypeII {
				want.Mul(subspaces(m, r-2), subspaces(m-r+2, 2*part.Mu))
				want.Lsh(want, uint(r-2+part.Mu*(part.Mu+1)))
				for i := 1; i <= part.Mu; i++ {
					want.Mul(want, big.NewInt(1<<(2*i-1)-1))
				}
			} else if part.Kind != spectrum.Minimum {
				continue
			}
			if checked++; part.Count.Cmp(want) != 0 {
				t.Errorf("RM(%d,%d) %s = %v, want %v", r, m, part.Name(), part.Count, want)
			}
		}
		if want := (m - r + 2) / 2; checked != want {
			t.Errorf("RM(%d,%d) has %d such parts, want %d", r, m, checked, want)
		}
	}
}

func TestOtherSetsGetNoClosedForm(t *testing.T) {
	gapped, _ := monomial.FromRows(3, []monomial.Row{3, 7})
	for _, set := range []monomial.Set{gapped, monomial.NewSet(3)} {
		if _, err := spectrum.Low(set); !errors.Is(err, spectrum.ErrNotDecreasing) {
			t.Errorf("rows %v: got %v", set.Rows(), err)
		}
		if _, err := new(spectrum.Cache).Low(set); !errors.Is(err, spectrum.ErrNotDecreasing) {
			t.Errorf("rows %v, cached: got %v", set.Rows(), err)
		}
	}
}

func TestUnknownIsNotZero(t *testing.T) {
	low, _ := spectrum.Low(monomial.ReedMuller(3, 7))
	if zero, unknown := low.Count(30), low.Count(32); zero.Sign() != 0 || unknown != nil {
		t.Errorf("A30 = %v and A32 = %v, want 0 and unknown", zero, unknown)
	}
}

func BenchmarkLow(b *testing.B) {
	for _, rm := range [][2]int{{3, 7}, {5, 10}, {6, 12}, {8, 16}} {
		set := monomial.ReedMuller(rm[0], rm[1])
		b.Run(fmt.Sprintf("RM(%d,%d)", rm[0], rm[1]), func(b *testing.B) {
			for b.Loop() {
				if _, err := spectrum.Low(set); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
