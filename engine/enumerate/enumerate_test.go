package enumerate_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polarsweep/polarsweep/engine/enumerate"
	"github.com/polarsweep/polarsweep/engine/internal/golden"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

func ExampleDecreasing() {
	for set := range enumerate.Decreasing(3, 4) {
		fmt.Println(set.Hex(), set.Rows(), set.Generators())
	}
	// Output:
	// 0F [4 5 6 7] [4]
	// 17 [3 5 6 7] [3]
}

func newIndex(t *testing.T, required monomial.Set, k int) *enumerate.Index {
	t.Helper()
	index, err := enumerate.NewIndex(t.Context(), required, k, 1e6)
	if err != nil {
		t.Fatal(err)
	}
	return index
}

func TestCountsMatchTheReference(t *testing.T) {
	for _, line := range strings.Fields(string(golden.Read(t, "set_counts.csv")))[1:] {
		var n, k, want int
		if _, err := fmt.Sscanf(line, "%d,%d,%d", &n, &k, &want); err != nil {
			t.Fatal(err)
		}
		m, _ := monomial.Variables(n)
		// With the count as the limit, a lower bound that is too high fails too.
		index, err := enumerate.NewIndex(t.Context(), monomial.NewSet(m), k, want)
		if err != nil || index.Len() != want {
			t.Fatalf("(%d,%d): got %v, %v, want %d sets", n, k, index, err, want)
		}
	}
}

// grow lists the sets the slow way, by adding one row at a time.
func grow(base monomial.Set, k int) []string {
	level := map[string]monomial.Set{base.Hex(): base}
	for range k - base.Len() {
		next := map[string]monomial.Set{}
		for _, set := range level {
			for row := range set.Complement().All() {
				if !slices.ContainsFunc(slices.Collect(row.Below(set.M())), func(r monomial.Row) bool { return !set.Has(r) }) {
					larger := set.Clone()
					larger.Add(row)
					next[larger.Hex()] = larger
				}
			}
		}
		level = next
	}
	var masks []string
	for mask, set := range level {
		if set.Len() == k {
			masks = append(masks, mask)
		}
	}
	slices.Sort(masks)
	return masks
}

func TestListEqualsSlowGrowth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		m := 1 + random.IntN(6)
		required := monomial.NewSet(m)
		for range random.IntN(3) {
			required.Add(monomial.Row(random.IntN(1 << m)))
		}
		k := random.IntN(1<<m + 1)
		var got []string
		for set := range enumerate.Containing(required, k) {
			got = append(got, set.Hex())
		}
		if want := grow(required.Closure(), k); !slices.Equal(got, want) {
			t.Fatalf("m = %d, k = %d, required %v:\n got %v\nwant %v", m, k, required.Rows(), got, want)
		}
	}
}

func TestBothEndsOfAGreatLength(t *testing.T) {
	// Sets of few rows cannot reach the high variables, so their number stops growing with m.
	want := len(grow(monomial.NewSet(11), 12))
	for _, k := range []int{12, 1<<16 - 12} {
		count := 0
		for set := range enumerate.Decreasing(16, k) {
			if count++; set.Len() != k || !set.IsDecreasing() {
				t.Fatalf("K = %d gave generators %v", k, set.Generators())
			}
		}
		if count != want {
			t.Errorf("K = %d: %d sets, want %d", k, count, want)
		}
	}
}

func TestIndexNumbersTheList(t *testing.T) {
	var all []monomial.Set
	for set := range enumerate.Decreasing(8, 50) {
		all = append(all, set.Clone())
	}
	index := newIndex(t, monomial.NewSet(8), 50)
	for _, from := range []int{0, 1, 255, 256, 257, 1000, len(all) - 1} {
		next := from
		for i, set := range index.Range(from, from+300) {
			if i != next || !set.Equal(all[i]) {
				t.Fatalf("from %d: set %d is %s, numbered %d", from, next, set.Hex(), i)
			}
			next++
		}
		if want := min(from+300, len(all)); next != want {
			t.Errorf("from %d: stopped at %d, want %d", from, next, want)
		}
	}
	for want, set := range all {
		if got, ok := index.Find(set); !ok || got != want {
			t.Fatalf("Find(set %d) = %d, %v", want, got, ok)
		}
	}
	for _, stranger := range []monomial.Set{monomial.NewSet(8), all[7].Reversed(), monomial.ReedMuller(3, 8)} {
		if i, ok := index.Find(stranger); ok {
			t.Errorf("found %s as set %d", stranger.Hex(), i)
		}
	}
}

func TestTooManySetsAreRefused(t *testing.T) {
	for _, size := range [][3]int{{10, 512, 1e7}, {16, 30000, 1e9}, {7, 64, 1006}} {
		_, err := enumerate.NewIndex(t.Context(), monomial.NewSet(size[0]), size[1], size[2])
		if _, ok := errors.AsType[*enumerate.TooManyError](err); !ok {
			t.Errorf("m, k, limit = %v: got %v", size, err)
		}
	}
}

func BenchmarkWalk256(b *testing.B) {
	for b.Loop() {
		for k := range 257 {
			for set := range enumerate.Decreasing(8, k) {
				_ = set
			}
		}
	}
}
