package complete_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/complete"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

// The (8,6) code of "A Tutorial on Weight Structure of Polar Codes" freezes rows 0
// and 1, so it is the one coset of the prefix 0,0.
func ExampleCoset() {
	terms, err := complete.Coset(context.Background(), 3, []bool{false, false}, budget.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(terms)
	// Output: [{0 1} {2 12} {4 38} {6 12} {8 1}]
}

func ExampleCounter_Distribution() {
	counter := complete.NewCounter(budget.Limits{})
	s, err := counter.Distribution(context.Background(), code.Code{Rows: monomial.ReedMuller(2, 5)}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Terms)
	// Output: [{0 1} {8 620} {12 13888} {16 36518} {20 13888} {24 620} {32 1}]
}

// The dual of RM(1,4) is the extended Hamming code of length 16.
func ExampleMacWilliams() {
	s, err := complete.NewCounter(budget.Limits{}).Distribution(context.Background(), code.Code{Rows: monomial.ReedMuller(1, 4)}, nil)
	if err != nil {
		log.Fatal(err)
	}
	dual, err := complete.MacWilliams(s, 16)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dual.Terms)
	// Output: [{0 1} {4 140} {6 448} {8 870} {10 448} {12 140} {16 1}]
}
