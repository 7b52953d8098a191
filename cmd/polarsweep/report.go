package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
)

// analysisColumns are the columns of an analysis as one row of CSV.
var analysisColumns = slices.Concat(fullColumns, []string{"decreasing", "rows"})

// writeAnalyses prints each analysis as a JSON object, as a row, or for people as
// a few small tables.
func writeAnalyses(w io.Writer, list listing, analyses []analysis) error {
	format := list.chosen()
	if format != table.FormatJSON && (format == table.FormatCSV || list.columns != nil) {
		rows := analysisRows(list.columns, analyses)
		return writeRows(w, format, rows.columns, rows.rows)
	}
	for i, found := range analyses {
		if format == table.FormatJSON {
			if _, err := w.Write(found.appendJSON(nil, list.columns)); err != nil {
				return err
			}
			continue
		}
		for j, part := range found.sections() {
			if i+j > 0 {
				fmt.Fprintln(w)
			}
			if err := writeRows(w, format, part.columns, part.rows); err != nil {
				return err
			}
		}
	}
	return nil
}

func analysisRows(columns []string, analyses []analysis) section {
	rows := section{columns: columns}
	if columns == nil {
		rows.columns = analysisColumns
	}
	maker := newRowMaker(rows.columns)
	var extraColumns []string
	for _, found := range analyses {
		names, cells := found.extras()
		if len(names) > len(extraColumns) {
			extraColumns = names
		}
		rows.rows = append(rows.rows, slices.Concat(maker.row(found.Entry, -1), cells))
	}
	rows.columns = slices.Concat(rows.columns, extraColumns)
	for i, row := range rows.rows {
		rows.rows[i] = append(row, make([]table.Cell, len(rows.columns)-len(row))...)
	}
	return rows
}

// extras returns what --explain and --words add, as nested values.
func (a analysis) extras() (names []string, cells []table.Cell) {
	if a.explanation != nil {
		names, cells = append(names, "parts", "orbits"), append(cells, a.explanation.partsCell(), a.explanation.orbits.cell())
	}
	if a.words != nil {
		names, cells = append(names, "words"), append(cells, a.words.cell())
	}
	return names, cells
}

// appendJSON appends the analysis as a line. Nil columns give the usual ones.
func (a analysis) appendJSON(line []byte, columns []string) []byte {
	if columns == nil {
		columns = slices.Concat([]string{"n", "length", "k"}, variantColumns,
			[]string{"rows", "generators", "hex", "decreasing", "w_min", "a_wmin", "spectrum", "exact_through"})
		if hasChannel(*a.Ranking) {
			columns = slices.Concat(columns, []string{"channel"}, scoreColumns)
		}
	}
	names, cells := a.extras()
	if a.limit != "" {
		names, cells = append(names, "note"), append(cells, table.Text(a.limit))
	}
	return append(table.AppendObject(line, slices.Concat(columns, names), slices.Concat(newRowMaker(columns).row(a.Entry, -1), cells)), '\n')
}

// sections returns the analysis for people: the code, its scores, its spectrum,
// and whatever else was asked for.
func (a analysis) sections() []section {
	oneRow := func(columns []string) section {
		return section{columns, [][]table.Cell{newRowMaker(columns).row(a.Entry, -1)}}
	}
	definition := "generators"
	if len(a.Generators) == 0 {
		definition = "hex"
	}
	sections := []section{oneRow(append(sizeColumns(a.Ranking.Variant), "decreasing", "w_min", "a_wmin", "exact_through", definition))}
	if hasChannel(*a.Ranking) {
		scores := []string{"channel", "sc_bound", "sc_ratio", "ml_estimate", "ml_first_term"}
		if a.Counts.IsComplete() {
			scores = append(scores, "union_bound")
		}
		sections = append(sections, oneRow(scores))
	}
	counts := section{columns: []string{"weight", "count"}}
	for i, weight := range a.Counts.Weights {
		counts.rows = append(counts.rows, []table.Cell{table.Int(weight), table.Count(a.Counts.Digits[i])})
	}
	if len(counts.rows) > 0 {
		sections = append(sections, counts)
	}
	if a.explanation != nil {
		sections = append(sections, a.explanation.orbits, a.explanation.partsSection())
	}
	if a.words != nil {
		sections = append(sections, *a.words)
	}
	return sections
}
