package reliability_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
)

func Example() {
	channel, err := reliability.ParseChannel("BEC:eps=0.50")
	if err != nil {
		log.Fatal(err)
	}
	table, err := reliability.New(context.Background(), channel.At(4, 8), 3, code.Variant{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(channel, table.Order())
	fmt.Printf("sc_bound of RM(1,3): %.4f\n", math.Exp(table.NewScorer().LnBound(monomial.ReedMuller(1, 3))))
	// Output:
	// bec:eps=0.5 [7 6 5 3 4 2 1 0]
	// sc_bound of RM(1,3): 0.6328
}
