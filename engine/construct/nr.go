package construct

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// nrVariables is m for the longest 5G code.
const nrVariables = 10

// nrTable is 3GPP TS 38.212 Table 5.3.1.2-1, least reliable row first.
//
//go:embed nr_sequence.txt
var nrTable string

var nrSequence = sync.OnceValue(func() []monomial.Row {
	var rows []monomial.Row
	for _, field := range slices.Backward(strings.Fields(nrTable)) {
		row, err := strconv.Atoi(field)
		if err != nil {
			panic("construct: the embedded 5G table is damaged: " + err.Error())
		}
		rows = append(rows, monomial.Row(row))
	}
	return rows
})

// NROrder returns the 2^m rows in the order of the 5G standard, most reliable
// first. Past N = 1024 it returns an *UnavailableError.
func NROrder(m int) ([]monomial.Row, error) {
	if m < 0 || m > monomial.MaxVariables {
		return nil, fmt.Errorf("m = %d, but N = 2^m needs m from 0 to %d", m, monomial.MaxVariables)
	}
	if m > nrVariables {
		return nil, &UnavailableError{NR, fmt.Sprintf("N = %d, but the 5G sequence ends at N = %d", 1<<m, 1<<nrVariables)}
	}
	return slices.DeleteFunc(slices.Clone(nrSequence()), func(row monomial.Row) bool { return row >= 1<<m }), nil
}
