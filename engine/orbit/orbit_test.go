package orbit_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/orbit"
)

func Example() {
	x1 := orbit.Of(monomial.Row(5).Monomial(3), 3)
	for number := range uint64(1) << x1.Log2Len() {
		subset, balancing := x1.Rows(number)
		fmt.Println(x1.Polynomial(number), subset, balancing)
	}
	// Output:
	// x1 [] []
	// (x1+x0) [6] []
	// (x1+1) [7] []
	// (x1+x0+1) [6 7] []
}

// evaluate returns the ones of a product. Position p is the point whose
// coordinates are the zero bits of p.
func evaluate(product orbit.Product, m int) monomial.Set {
	word := monomial.NewSet(m)
	for position := range monomial.Row(1 << m) {
		point, value := position.Monomial(m), true
		for _, form := range product {
			sum := false
			for _, term := range form {
				sum = sum != (term&^point == 0)
			}
			value = value && sum
		}
		if value {
			word.Add(position)
		}
	}
	return word
}

func TestPolynomialsAndRowSumsAreTheSameWords(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for m := 1; m <= 7; m++ {
		for f := range monomial.Monomial(1 << m) {
			o := orbit.Of(f, m)
			if o.Log2Len() != f.OrbitLog2() {
				t.Fatalf("%v has 2^%d words, want 2^%d", f, o.Log2Len(), f.OrbitLog2())
			}
			for number := range uint64(min(1<<o.Log2Len(), 256)) {
				if o.Log2Len() > 8 {
					number = random.Uint64N(1 << o.Log2Len())
				}
				subset, balancing := o.Rows(number)
				u, err := monomial.FromRows(m, slices.Concat([]monomial.Row{f.Row(m)}, subset, balancing))
				if err != nil {
					t.Fatal(err)
				}
				if word := evaluate(o.Polynomial(number), m); !word.Equal(code.Transform(u)) || word.Len() != f.Row(m).Weight() {
					t.Fatalf("m = %d: %v is not the sum of rows %v", m, o.Polynomial(number), u.Rows())
				}
			}
		}
	}
}

func TestOrbitIsThatOfTheWholeGroup(t *testing.T) {
	const m = 4
	for f := range monomial.Monomial(1 << m) {
		want, got := map[string]bool{}, map[string]bool{}
		for element := range 1 << (m * (m + 1) / 2) {
			var image orbit.Product
			for i := range f.Indices() {
				form, entries := []monomial.Monomial{1 << i}, element>>(i*(i+1)/2)
				for j := range i + 1 {
					if entries>>j&1 == 1 {
						form = append(form, 1<<j>>1) // 1, then x0 to x(i−1)
					}
				}
				image = append(image, form)
			}
			want[evaluate(image, m).Hex()] = true
		}
		o := orbit.Of(f, m)
		for number := range uint64(1) << o.Log2Len() {
			got[evaluate(o.Polynomial(number), m).Hex()] = true
		}
		if !maps.Equal(got, want) || len(got) != 1<<o.Log2Len() {
			t.Errorf("%v: listed %d words, and the group gives %d", f, len(got), len(want))
		}
	}
}
