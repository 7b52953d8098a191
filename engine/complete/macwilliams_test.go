package complete

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/internal/golden"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// spectrumOf reads weights and counts in turn.
func spectrumOf(numbers ...int) spectrum.Spectrum {
	var s spectrum.Spectrum
	for i := 0; i < len(numbers); i += 2 {
		s.Terms = append(s.Terms, spectrum.Term{Weight: numbers[i], Count: big.NewInt(int64(numbers[i+1]))})
	}
	return s
}

func TestMacWilliamsMatchesBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 300 {
		m := 1 + random.IntN(4)
		c := code.Code{Rows: randomSet(random, m, random.IntN(1<<m), random.IntN(4))}
		var numbers []int
		for weight, count := range golden.BruteForce(c) {
			numbers = append(numbers, weight, int(count))
		}
		got, err := MacWilliams(spectrumOf(numbers...), c.N())
		if want := bruteForce(code.Code{Rows: c.Rows.Dual()}); err != nil || !maps.Equal(golden.Counts(got), want) {
			t.Fatalf("%s: got %v, %v, want %v", name(c), got, err, want)
		}
	}
}

func TestMacWilliamsRefusesBadInput(t *testing.T) {
	wide := []int{0, 1}
	for weight := 1; weight < 1<<12; weight++ {
		wide = append(wide, weight, 1)
	}
	for _, test := range []struct {
		s         spectrum.Spectrum
		length    int
		complaint string
	}{
		{spectrumOf(0, 1), 0, "length is 0"},
		{spectrumOf(4, 14), 8, "complete distribution"},
		{spectrumOf(0, 1, 9, 1), 8, "weight 9"},
		{spectrumOf(0, 1, 4, 2, 2, 1), 8, "weight 2"},
		{spectrumOf(0, 1, 4, -1), 8, "at least 0"},
		{spectrum.Spectrum{Terms: []spectrum.Term{{}}}, 8, "at least 0"},
		{spectrumOf(0, 1, 4, 2), 8, "add up to 3"},
		{spectrumOf(0, 1, 1, 3), 8, "no linear code"},
		{spectrumOf(wide...), 1 << 16, "limit"},
	} {
		if _, err := MacWilliams(test.s, test.length); err == nil || !strings.Contains(err.Error(), test.complaint) {
			t.Errorf("got %v, want a complaint about %q", err, test.complaint)
		}
	}
}
