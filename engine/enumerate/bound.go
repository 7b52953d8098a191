package enumerate

import (
	"math"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// CheckBound returns a *TooManyError where a quick lower bound on the number of
// sets of Containing passes the limit. It takes O(N·m) steps, and nil does not
// prove that the sets are within the limit.
func CheckBound(required monomial.Set, k, limit int) error {
	// The margin keeps rounding from refusing a list of exactly the limit.
	if bound := log10AtLeast(required, k) - 1e-9; bound > math.Log10(float64(limit)) {
		return &TooManyError{Log10AtLeast: bound, Limit: limit}
	}
	return nil
}

// log10AtLeast grows one decreasing set, breadth first. Whenever it lacks j rows
// and has a rows that could each be added, there are C(a,j) ways to finish it.
func log10AtLeast(required monomial.Set, k int) float64 {
	set := required.Closure()
	m := set.M()
	addable := func(row monomial.Row) bool {
		for below := range row.Below(m) {
			if !set.Has(below) {
				return false
			}
		}
		return !set.Has(row)
	}
	var queue []monomial.Row
	for row := range monomial.Row(set.N()) {
		if addable(row) {
			queue = append(queue, row)
		}
	}
	best := 0.0
	for lacking := k - set.Len(); lacking > 0 && len(queue) > 0; lacking-- {
		if lacking <= len(queue) {
			best = max(best, lnFactorial(len(queue))-lnFactorial(lacking)-lnFactorial(len(queue)-lacking))
		}
		row := queue[0]
		queue = queue[1:]
		set.Add(row)
		for above := range row.Above(m) {
			if addable(above) {
				queue = append(queue, above)
			}
		}
	}
	return best / math.Ln10
}

func lnFactorial(n int) float64 {
	ln, _ := math.Lgamma(float64(n + 1))
	return ln
}
