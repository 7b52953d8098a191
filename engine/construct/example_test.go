package construct_test

import (
	"fmt"
	"log"

	"github.com/polarsweep/polarsweep/engine/construct"
)

func ExampleBuild() {
	set, err := construct.Build(construct.NR, construct.Request{M: 4, Rows: 8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set.Rows())
	_, err = construct.Build(construct.RM, construct.Request{M: 4, Rows: 8})
	fmt.Println(err)
	// Output:
	// [6 7 10 11 12 13 14 15]
	// construction rm does not exist here: no Reed–Muller code of this length has 8 unfrozen rows, only one of [1 5 11 15 16]
}
