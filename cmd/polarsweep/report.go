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
	gap := "\n"
	if format == table.FormatLaTeX {
		gap = "\n\\medskip\n"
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
				fmt.Fprint(w, gap)
			}
			if err := writeRows(w, format, part.columns, part.rows); err != nil {
				return err
			}
		}
	}
	return nil
}

// analysisRows gives a row for each analysis, or for each line of what --explain and
// --words add to it. Where all have such lines, few columns suffice to name the code.
func analysisRows(columns []string, analyses []analysis) section {
	details := make([][]section, len(analyses))
	for i, found := range analyses {
		details[i] = found.details()
	}
	if columns == nil {
		columns = []string{"n", "k", "generators"}
		if len(analyses) == 0 || slices.ContainsFunc(analyses, func(a analysis) bool { return a.explanation == nil && a.words == nil && a.failure == "" }) {
			columns = analysisColumns
		}
	}
	all := section{columns: slices.Clone(columns)}
	for _, detail := range slices.Concat(details...) {
		for _, name := range detail.columns {
			if !slices.Contains(all.columns, name) {
				all.columns = append(all.columns, name)
			}
		}
	}
	maker := newRowMaker(columns)
	for i, found := range analyses {
		start := make([]table.Cell, len(all.columns))
		if found.failure == "" {
			copy(start, maker.row(found.Entry, -1))
		}
		if details[i] == nil {
			all.rows = append(all.rows, start)
		}
		for _, detail := range details[i] {
			for _, cells := range detail.rows {
				row := slices.Clone(start)
				for j, name := range detail.columns {
					row[slices.Index(all.columns, name)] = cells[j]
				}
				all.rows = append(all.rows, row)
			}
		}
	}
	return all
}

// details returns the tables that follow an analysis's own columns in a row.
func (a analysis) details() (details []section) {
	if a.failure != "" {
		return []section{{[]string{"error"}, [][]table.Cell{{table.Text(a.failure)}}}}
	}
	if a.explanation != nil {
		details = append(details, a.explanation.flat())
	}
	if a.words != nil {
		details = append(details, *a.words)
	}
	return details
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
	if a.failure != "" {
		return a.details()
	}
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
