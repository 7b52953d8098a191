package complete

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

func TestCosetMatchesBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 300 {
		m := 1 + random.IntN(9)
		free := random.IntN(min(1<<m, 11) + 1)
		prefix, u := make([]bool, 1<<m-free), monomial.NewSet(m)
		for row := range prefix {
			if prefix[row] = random.IntN(2) == 0; prefix[row] {
				u.Add(monomial.Row(row))
			}
		}
		tally := map[int]int{}
		for rest := range 1 << free {
			word := u.Clone()
			for i := range free {
				if rest>>i&1 == 1 {
					word.Add(monomial.Row(len(prefix) + i))
				}
			}
			tally[code.Transform(word).Len()]++
		}
		want := map[string]string{}
		for weight, count := range tally {
			want[strconv.Itoa(weight)] = strconv.Itoa(count)
		}
		if got, err := Coset(t.Context(), m, prefix, budget.Limits{}); err != nil || !maps.Equal(counts(got), want) {
			t.Fatalf("m = %d, prefix %v: got %v, %v, want %v", m, prefix, got, err, want)
		}
	}
}

func TestCosetOfOddWeights(t *testing.T) {
	terms, err := Coset(t.Context(), 9, []bool{true}, budget.Limits{})
	if err != nil || len(terms) != 256 {
		t.Fatalf("got %d terms, %v", len(terms), err)
	}
	for i, term := range terms {
		if term.Weight != 2*i+1 || term.Count.Cmp(new(big.Int).Binomial(512, int64(term.Weight))) != 0 {
			t.Fatalf("term %d is %v", i, term)
		}
	}
}

func TestCosetRefusals(t *testing.T) {
	if _, err := Coset(t.Context(), 16, nil, budget.Limits{}); exceeded(err) == nil {
		t.Errorf("N = 65,536: got %v, want a refusal", err)
	}
	for m, prefix := range map[int][]bool{0: nil, 17: nil, 2: make([]bool, 5)} {
		if _, err := Coset(t.Context(), m, prefix, budget.Limits{}); err == nil {
			t.Errorf("m = %d with %d bits was accepted", m, len(prefix))
		}
	}
}
