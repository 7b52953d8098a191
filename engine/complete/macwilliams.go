package complete

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// MacWilliams returns the complete distribution of the dual of a linear code of
// the given length, from the complete distribution s of the code:
//
//	B_j = 2^−K · Σ_w A_w·K_j(w),  where  Σ_j K_j(w)·X^j = (1−X)^w·(1+X)^(length−w).
//
// It refuses counts that no linear code can have. Its cost grows as length² for
// each weight in s; past the default budget it returns a *budget.ExceededError.
func MacWilliams(s spectrum.Spectrum, length int) (spectrum.Spectrum, error) {
	if length < 1 || length > 1<<monomial.MaxVariables {
		return spectrum.Spectrum{}, fmt.Errorf("the length is %d, but it must be from 1 to %d", length, 1<<monomial.MaxVariables)
	}
	if !s.IsComplete() {
		return spectrum.Spectrum{}, errors.New("the MacWilliams identity needs a complete distribution, which lists weight 0")
	}
	previous := -1
	for _, term := range s.Terms {
		if term.Weight <= previous || term.Weight > length {
			return spectrum.Spectrum{}, fmt.Errorf("weight %d is out of place: weights must ascend from 0 to at most the length, %d", term.Weight, length)
		}
		if term.Count == nil || term.Count.Sign() < 0 {
			return spectrum.Spectrum{}, fmt.Errorf("the count of weight %d is %v, but it must be at least 0", term.Weight, term.Count)
		}
		previous = term.Weight
	}
	size := total(s.Terms)
	k := size.BitLen() - 1
	if s.Terms[0].Count.Cmp(big.NewInt(1)) != 0 || !isPowerOfTwo(size, k) || k > length {
		return spectrum.Spectrum{}, fmt.Errorf("the counts add up to %v with %v of weight 0, but a linear code of length %d has 2^K words, K ≤ %d, and one of weight 0",
			size, s.Terms[0].Count, length, length)
	}
	if err := transformCost(length, k, float64(len(s.Terms))).check("the MacWilliams transform", budget.Limits{}.OrDefault()); err != nil {
		return spectrum.Spectrum{}, err
	}
	terms, err := transform(s.Terms, length, k, &meter{ctx: context.Background()})
	if err != nil {
		return spectrum.Spectrum{}, err
	}
	return spectrum.Spectrum{Terms: terms, ExactThrough: length}, nil
}

// transformCost estimates transform on the given number of weights.
func transformCost(length, k int, weights float64) cost {
	n := float64(length)
	words := (0.75*n+float64(k))/64 + 1
	bytes := (n + 1) * (64 + 8*words)
	return cost{steps: weights*(n/2+1)*(60+4*words) + bytes, bytes: bytes}
}

// transform applies the MacWilliams identity to a code of dimension k. It runs
// the recurrence (j+1)·K_(j+1) = (n−2w)·K_j − (n−j+1)·K_(j−1) up to the middle.
// K_(n−j)(w) = (−1)^w·K_j(w) gives the rest, and K_j(n−w) = (−1)^j·K_j(w) lets
// the weights w and n−w share one run.
func transform(terms []spectrum.Term, n, k int, work *meter) ([]spectrum.Term, error) {
	sums := make([]big.Int, n+1)
	counts := make(map[int]*big.Int, len(terms))
	for _, term := range terms {
		counts[term.Weight] = term.Count
	}
	for i, term := range terms {
		w, mirrored := term.Weight, false
		if opposite := counts[n-w]; opposite != nil && 2*w != n && n%2 == 0 && opposite.Cmp(term.Count) == 0 {
			if mirrored = true; 2*w > n {
				continue
			}
		}
		addKrawtchouk(sums, term, mirrored, work)
		if work.err != nil {
			return nil, work.err
		}
		work.done = float64(i+1) / float64(len(terms))
	}
	var dual []spectrum.Term
	for j := range sums {
		sum := &sums[j]
		if sum.Sign() == 0 {
			continue
		}
		if sum.Sign() < 0 || sum.TrailingZeroBits() < uint(k) {
			return nil, fmt.Errorf("no linear code has these counts: its dual would have a negative or fractional count of weight %d", j)
		}
		dual = append(dual, spectrum.Term{Weight: j, Count: sum.Rsh(sum, uint(k))})
		if !work.spend(n / 16) {
			return nil, work.err
		}
	}
	return dual, nil
}

// addKrawtchouk adds A_w·K_j(w) to each sums[j]. If mirrored, n is even, and it
// adds the share of as many words of weight n−w too.
func addKrawtchouk(sums []big.Int, term spectrum.Term, mirrored bool, work *meter) {
	n := len(sums) - 1
	previous, current, next := new(big.Int), new(big.Int).Set(term.Count), new(big.Int)
	if mirrored {
		current.Lsh(current, 1)
	}
	var factor, product, remainder big.Int
	for j := 0; 2*j <= n && work.spend(60+n/8); j++ {
		if !mirrored || j%2 == 0 {
			sums[j].Add(&sums[j], current)
			switch opposite := &sums[n-j]; {
			case 2*j == n:
			case term.Weight%2 == 0:
				opposite.Add(opposite, current)
			default:
				opposite.Sub(opposite, current)
			}
		}
		next.Mul(current, factor.SetInt64(int64(n-2*term.Weight)))
		next.Sub(next, product.Mul(previous, factor.SetInt64(int64(n-j+1))))
		next.QuoRem(next, factor.SetInt64(int64(j+1)), &remainder)
		previous, current, next = current, next, previous
	}
}
