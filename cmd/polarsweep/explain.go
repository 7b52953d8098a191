package main

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/orbit"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// section is a small table within an analysis.
type section struct {
	columns []string
	rows    [][]table.Cell
}

// cell returns the section as a JSON array of objects.
func (s section) cell() table.Cell {
	array := []byte{'['}
	for i, row := range s.rows {
		if i > 0 {
			array = append(array, ',')
		}
		array = table.AppendObject(array, s.columns, row)
	}
	return table.JSON(append(array, ']'))
}

// explanation is where the light words of a decreasing code come from.
type explanation struct {
	orbits section
	parts  []spectrum.Part
}

// explain returns nil for a code without closed forms.
func explain(c code.Code) *explanation {
	layer, err := spectrum.TopLayer(c.Rows)
	if err != nil || !c.IsPlain() {
		return nil
	}
	e := &explanation{parts: layer.Parts, orbits: section{columns: []string{"monomial", "row", "partition", "orbit_size"}}}
	m := c.Rows.M()
	for _, f := range c.Rows.Layer(c.Rows.Degree()) {
		o := orbit.Of(f, m)
		size := new(big.Int).Lsh(big.NewInt(1), uint(o.Log2Len()))
		e.orbits.rows = append(e.orbits.rows, []table.Cell{table.Text(f.String()), table.Int(f.Row(m)), table.Ints(o.Partition()), table.Count(size.String())})
	}
	return e
}

func (e *explanation) partsSection() section {
	parts := section{columns: []string{"weight", "kind", "mu", "count"}}
	for _, part := range e.parts {
		parts.rows = append(parts.rows, []table.Cell{table.Int(part.Weight), table.Text(string(part.Kind)), table.Int(part.Mu), table.Count(part.Count.String())})
	}
	return parts
}

// flat returns one table, in which the words of minimum weight are split by orbit. So
// the counts of each weight add up to the spectrum.
func (e *explanation) flat() section {
	parts := e.partsSection()
	flat := section{columns: slices.Concat(parts.columns, e.orbits.columns[:3])}
	for _, orbit := range e.orbits.rows {
		flat.rows = append(flat.rows, slices.Concat(parts.rows[0][:3], orbit[3:], orbit[:3]))
	}
	for _, part := range parts.rows[1:] {
		flat.rows = append(flat.rows, slices.Concat(part, make([]table.Cell, 3)))
	}
	return flat
}

// partsCell returns the counts as a JSON object keyed like "A2/3".
func (e *explanation) partsCell() table.Cell {
	var names []string
	var counts []table.Cell
	for _, part := range e.parts {
		names, counts = append(names, part.Name()), append(counts, table.Count(part.Count.String()))
	}
	return table.JSON(table.AppendObject(nil, names, counts))
}

// Without --max-words an orbit is listed whole, up to defaultWords.
const (
	defaultWords = 1 << 16
	mostWords    = 1 << 20
)

// orbitWords lists the minimum-weight words of a top monomial, named by its row or
// its variables. A limit of 0 asks for all of them.
func orbitWords(c code.Code, name string, limit int) (*section, error) {
	if !measure.HasClosedForm(c) {
		return nil, errors.New("whole orbits lie only in a decreasing code with no precoder or pattern")
	}
	m, degree := c.Rows.M(), c.Rows.Degree()
	row, err := strconv.Atoi(name)
	if err != nil {
		f, err := monomial.Parse(name, m)
		if err != nil {
			return nil, err
		}
		row = int(f.Row(m))
	}
	f := monomial.Row(row).Monomial(m)
	if row < 0 || row >= c.N() || !c.Rows.Has(f.Row(m)) || f.Degree() != degree {
		return nil, fmt.Errorf("%s is not one of the code's monomials of greatest degree, such as %v; --explain lists them", name, c.Rows.Layer(degree)[0])
	}
	o := orbit.Of(f, m)
	count := 1 << min(o.Log2Len(), 30)
	if limit > 0 {
		count = min(count, limit)
	}
	if count > mostWords || (limit == 0 && count > defaultWords) {
		return nil, fmt.Errorf("the orbit of %v has 2^%d words, and the limit is %d; --max-words lists the first ones, up to %d", f, o.Log2Len(), defaultWords, mostWords)
	}
	words := &section{columns: []string{"polynomial", "i", "J", "M"}}
	for number := range uint64(count) {
		subset, balancing := o.Rows(number)
		words.rows = append(words.rows, []table.Cell{table.Text(o.Polynomial(number).String()), table.Int(row), table.Ints(ints(subset)), table.Ints(ints(balancing))})
	}
	return words, nil
}
