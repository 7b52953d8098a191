package search_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/engine/search"
)

func ExampleFront() {
	const m, k = 7, 96
	ctx := context.Background()
	channel, err := reliability.ParseChannel("awgn:ebn0=4")
	if err != nil {
		log.Fatal(err)
	}
	table, err := reliability.New(ctx, channel.At(k, 1<<m), m, code.Variant{})
	if err != nil {
		log.Fatal(err)
	}
	front, err := search.Front(ctx, table, k, monomial.NewSet(m), budget.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	scorer := table.NewScorer()
	for _, set := range front {
		fmt.Printf("w_min %d, sc_bound %.4f, generators %v\n", set.N()>>set.Degree(), math.Exp(scorer.LnBound(set)), set.Generators())
	}
	// Output:
	// w_min 8, sc_bound 0.0292, generators [14 19]
	// w_min 4, sc_bound 0.0225, generators [14 21 35 96]
	// w_min 4, sc_bound 0.0185, generators [15 21 35 80]
}
