package monomial_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil { // unless the command line names another
		panic(err)
	}
	os.Exit(m.Run())
}

// The (64,32) code of "A Tutorial on Weight Structure of Polar Codes".
func Example() {
	set := monomial.NewSet(6)
	for _, text := range []string{"x3x5", "x0x2x5", "x1x3x4"} {
		f, _ := monomial.Parse(text, 6)
		set.Add(f.Row(6))
	}
	set = set.Closure()
	fmt.Println(set.Len(), set.Generators(), set.Hex())
	// Output: 32 [23 26 37] 0000013F077F7FFF
}

// precedes is the definition: some divisor of g of the degree of f has each of its
// variables at or above that of f.
func precedes(f, g monomial.Monomial) bool {
	low := slices.Collect(f.Indices())
	for divisor := g; ; divisor = (divisor - 1) & g {
		high := slices.Collect(divisor.Indices())
		if slices.EqualFunc(low, high, func(i, j int) bool { return i <= j }) {
			return true
		}
		if divisor == 0 {
			return false
		}
	}
}

func TestOrderFollowsItsDefinition(t *testing.T) {
	const m = 6
	for g := range monomial.Monomial(1 << m) {
		single := monomial.NewSet(m)
		single.Add(g.Row(m))
		closure := single.Closure()
		for f := range monomial.Monomial(1 << m) {
			if want := precedes(f, g); f.Precedes(g) != want || closure.Has(f.Row(m)) != want {
				t.Fatalf("%v ⪯ %v is %v, but Precedes gives %v and the closure %v", f, g, want, f.Precedes(g), closure.Has(f.Row(m)))
			}
			if slices.Contains(slices.Collect(g.Row(m).Below(m)), f.Row(m)) != slices.Contains(slices.Collect(f.Row(m).Above(m)), g.Row(m)) {
				t.Fatalf("Below and Above disagree on %v and %v", f, g)
			}
		}
	}
}

var sets = rapid.Custom(func(t *rapid.T) monomial.Set {
	set := monomial.NewSet(rapid.IntRange(1, 10).Draw(t, "m"))
	for _, row := range rapid.SliceOfN(rapid.IntRange(0, set.N()-1), 0, 8).Draw(t, "rows") {
		set.Add(monomial.Row(row))
	}
	if rapid.Bool().Draw(t, "nearly closed") {
		set = set.Closure()
		set.Remove(monomial.Row(rapid.IntRange(0, set.N()-1).Draw(t, "gap")))
	}
	return set
})

func TestWordKernelsEqualPlainLoops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set := sets.Draw(t, "set")
		m, closed, degree := set.M(), set.Closure(), -1
		var maximal []monomial.Row
		for row := range set.All() {
			degree = max(degree, row.Monomial(m).Degree())
			if !slices.ContainsFunc(set.Rows(), func(other monomial.Row) bool { return other != row && row.Monomial(m).Precedes(other.Monomial(m)) }) {
				maximal = append(maximal, row)
			}
		}
		if set.IsDecreasing() != set.Equal(closed) || set.Degree() != degree || !slices.Equal(closed.Generators(), maximal) {
			t.Fatalf("rows %v: decreasing %v, degree %d, generators %v", set.Rows(), set.IsDecreasing(), set.Degree(), closed.Generators())
		}
		if want := monomial.ReedMuller(degree, m).Without(monomial.ReedMuller(degree-1, m)); !monomial.OfDegree(degree, m).Equal(want) {
			t.Fatalf("OfDegree(%d, %d) is wrong", degree, m)
		}
		interior := set.Interior()
		for row := range monomial.Row(set.N()) {
			single := monomial.NewSet(m)
			if single.Add(row); m <= 7 && interior.Has(row) != set.Contains(single.Closure()) {
				t.Fatalf("rows %v: the interior is wrong at row %d", set.Rows(), row)
			}
		}
	})
}

func TestDualIsOrthogonal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set := sets.Draw(t, "set").Closure()
		dual := set.Dual()
		if !dual.IsDecreasing() || dual.Len() != set.N()-set.Len() {
			t.Fatalf("the dual of %v is %v", set.Generators(), dual.Rows())
		}
		// Rows i and j share 2^popcount(i&j) ones, which is odd only for disjoint indices.
		for i := range set.All() {
			for j := range dual.All() {
				if i&j == 0 {
					t.Fatalf("rows %d and %d are not orthogonal", i, j)
				}
			}
		}
	})
}

func TestTextFormsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set := sets.Draw(t, "set")
		fromHex, hexErr := monomial.ParseHex(set.M(), "0x"+strings.ToLower(set.Hex()))
		fromMask, maskErr := monomial.FromMask(set.M(), set.AppendMask(nil))
		if hexErr != nil || maskErr != nil || !fromHex.Equal(set) || !fromMask.Equal(set) || !set.Reversed().Reversed().Equal(set) {
			t.Fatalf("%s does not read back: %v, %v", set.Hex(), hexErr, maskErr)
		}
		if other := set.Reversed(); set.Compare(other) != strings.Compare(set.Hex(), other.Hex()) {
			t.Fatalf("%s and %s compare as %d", set.Hex(), other.Hex(), set.Compare(other))
		}
		for row := range set.All() {
			if f, err := monomial.Parse(row.Monomial(set.M()).String(), set.M()); err != nil || f.Row(set.M()) != row {
				t.Fatalf("row %d reads back as %v, %v", row, f, err)
			}
		}
	})
}

func TestBadInputNamesItsCause(t *testing.T) {
	errorOf := func(_ monomial.Set, err error) error { return err }
	parse := func(text string) error {
		_, err := monomial.Parse(text, 3)
		return err
	}
	_, length := monomial.Variables(100)
	for want, err := range map[string]error{
		"power of two":    length,
		"outside 0..7":    errorOf(monomial.FromRows(3, []monomial.Row{8})),
		"listed twice":    errorOf(monomial.FromRows(3, []monomial.Row{5, 5})),
		"needs 2":         errorOf(monomial.ParseHex(3, "177")),
		"not a hex digit": errorOf(monomial.ParseHex(3, "1é")),
		"past the last":   errorOf(monomial.ParseHex(1, "F")),
		"only x0 to x2":   parse("x3"),
		"repeats x1":      parse("x1x1"),
		"not a monomial":  parse("y0"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
