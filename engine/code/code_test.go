package code

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// encode follows the definitions one bit at a time, and returns u and x.
func encode(c Code, data []bool) (u, x monomial.Set) {
	m, checks := c.Rows.M(), c.CRC.Bits()
	// Long division of d(x)·x^t by the polynomial leaves the check bits.
	dividend := append(slices.Clone(data), make([]bool, checks)...)
	for i := range data {
		if dividend[i] {
			for j := range checks + 1 {
				dividend[i+j] = dividend[i+j] != (c.CRC>>(checks-j)&1 == 1)
			}
		}
	}
	copy(dividend, data)
	v := make([]bool, c.N())
	for i, row := range c.Rows.Rows() {
		v[row] = dividend[i]
	}
	u, x = monomial.NewSet(m), monomial.NewSet(m)
	shortened := c.Shorten.Positions(m)
	for row := range monomial.Row(c.N()) {
		bit := v[row]
		for delay := monomial.Row(1); delay <= min(row, 63); delay++ {
			bit = bit != (c.PAC>>delay&1 == 1 && v[row-delay])
		}
		if bit && !shortened.Has(row) {
			u.Add(row)
		}
	}
	for position := range monomial.Row(c.N()) {
		bit := false
		for row := range u.All() {
			bit = bit != (row&position == position)
		}
		if bit {
			x.Add(position)
		}
	}
	return u, x
}

// randomCode returns rows and a variant that fit each other, but may collide.
func randomCode(rng *rand.Rand, maxM, maxRows int) Code {
	polynomial := func() uint64 {
		top := uint64(1) << []int{1, 2, 5, 24, 63}[rng.IntN(5)]
		return (top | rng.Uint64N(top) | 1) * rng.Uint64N(2)
	}
	for {
		m := 1 + rng.IntN(maxM)
		v := Variant{
			Shorten:  Pattern{[]PatternKind{Last, BitReversed}[rng.IntN(2)], rng.IntN(2) * rng.IntN(1<<m)},
			Puncture: Pattern{First, rng.IntN(2) * rng.IntN(1<<m)},
			PAC:      Taps(polynomial()), CRC: CRC(polynomial()),
		}
		rows := monomial.NewSet(m)
		for range 1 + rng.IntN(maxRows) {
			rows.Add(monomial.Row(rng.IntN(1 << m)))
		}
		if c := (Code{rows.Without(v.Shorten.Positions(m)), v}); v.Check(m) == nil && c.K() > 0 {
			return c
		}
	}
}

func TestBasisMatchesABitByBitEncoder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		c := randomCode(rng, 9, 150)
		inputs, basis := slices.Collect(c.Inputs()), slices.Collect(c.Basis())
		if len(inputs) != c.K() || len(basis) != c.K() {
			t.Fatalf("%s: %d inputs and %d words for K = %d", c.Variant, len(inputs), len(basis), c.K())
		}
		data, sum := make([]bool, c.K()), monomial.NewSet(c.Rows.M())
		for i, word := range basis {
			if inputs[i].Rows()[0] != c.Rows.Rows()[i] || !Transform(word).Equal(inputs[i]) {
				t.Fatalf("rows %v, %s: input %d is %v", c.Rows.Rows(), c.Variant, i, inputs[i].Rows())
			}
			if data[i] = rng.IntN(2) == 1; data[i] {
				sum = sum.Without(word).Union(word.Without(sum))
			}
		}
		u, x := encode(c, data)
		if !sum.Equal(x) || !Transform(u).Equal(x) || !x.Without(c.Shorten.Positions(x.M())).Equal(x) {
			t.Fatalf("rows %v, %s, data %v: got %v, want %v", c.Rows.Rows(), c.Variant, data, sum.Rows(), x.Rows())
		}
	}
}

func TestCollisionsAreExactlyTheVanishingWords(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	collisions, rescued := 0, 0
	for range 3000 {
		c := randomCode(rng, 7, 7)
		punctured, vanishes := c.Puncture.Positions(c.Rows.M()), false
		for message := 1; message < 1<<c.K() && !vanishes; message++ {
			data := make([]bool, c.K())
			for i := range data {
				data[i] = message>>i&1 == 1
			}
			_, x := encode(c, data)
			vanishes = punctured.Contains(x)
		}
		var collision *CollisionError
		if _, err := New(c.Rows, c.Variant); errors.As(err, &collision) != vanishes || (err != nil) != vanishes {
			t.Fatalf("N = %d, rows %v, %s: got %v, but a word vanishes: %t", c.N(), c.Rows.Rows(), c.Variant, err, vanishes)
		}
		if vanishes {
			collisions++
		} else if punctured.Has(c.Rows.Rows()[0]) {
			rescued++
		}
	}
	if collisions < 50 || rescued < 50 {
		t.Errorf("too few cases: %d collisions, and %d punctured rows that a precoder rescues", collisions, rescued)
	}
}

func TestNewDropsShortenedRows(t *testing.T) {
	c, err := New(monomial.ReedMuller(2, 4), Variant{Shorten: Pattern{Last, 3}, Puncture: Pattern{First, 1}, CRC: 0b111})
	if err != nil || c.N() != 16 || c.Length() != 12 || c.K() != 6 || c.Rows.Has(13) {
		t.Errorf("got rows %v, length %d, K = %d, %v", c.Rows.Rows(), c.Length(), c.K(), err)
	}
}

func TestNewRefusesWithTheCause(t *testing.T) {
	rows := monomial.ReedMuller(1, 3)
	for v, cause := range map[Variant]string{
		{Shorten: Pattern{Last, 8}}:                                     "shorter than N = 8",
		{Shorten: Pattern{Last, 5}}:                                     "removes all 4",
		{Shorten: Pattern{Last, -1}}:                                    "negative",
		{Shorten: Pattern{First, 1}}:                                    "cannot shorten",
		{Puncture: Pattern{Last, 1}}:                                    "cannot puncture",
		{Shorten: Pattern{BitReversed, 2}, Puncture: Pattern{First, 4}}: "overlap at position 3",
		{Shorten: Pattern{Last, 4}, Puncture: Pattern{First, 4}}:        "leave nothing",
		{Puncture: Pattern{First, 4}}:                                   "maps two codewords to one",
		{CRC: 0b10011}:                                                  "leaves no data rows",
	} {
		_, err := New(rows, v)
		wantError(t, v.String(), err, cause)
	}
	_, err := New(monomial.NewSet(3), Variant{})
	wantError(t, "no rows", err, "no information rows")
}

func TestProfileIsTheGreatestDecreasingMother(t *testing.T) {
	const m = 3
	var sets []monomial.Set
	for mask := range uint64(1 << (1 << m)) {
		set := monomial.NewSet(m)
		set.Words()[0] = mask
		sets = append(sets, set)
	}
	for _, kind := range []PatternKind{Last, BitReversed} {
		for count := range 1 << m {
			v := Variant{Shorten: Pattern{kind, count}}
			for _, rows := range sets {
				c, err := New(rows, v)
				if err != nil {
					continue
				}
				want := monomial.NewSet(m)
				for _, mother := range sets {
					if mother.IsDecreasing() && mother.Without(v.Shorten.Positions(m)).Equal(c.Rows) {
						want = want.Union(mother)
					}
				}
				if got, ok := c.Profile(); ok != (want.Len() > 0) || ok && !got.Equal(want) {
					t.Fatalf("rows %v, %s: got %v, %t, want %v", rows.Rows(), v, got.Rows(), ok, want.Rows())
				}
			}
		}
	}
}
