package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
)

// codeRow is an entry on its way to becoming a row. Neighbouring rows mostly share
// their ranking and spectrum, so it keeps what follows from those.
type codeRow struct {
	*store.Entry
	term int // the index of the weight, in the long layout

	ranking                              *store.Ranking
	link                                 reliability.Link
	channel, shorten, puncture, pac, crc table.Cell

	counts                *store.Counts
	lightest              int // the index of w_min, or −1 where it is unknown
	firstTerm, unionBound float64
}

func (r *codeRow) set(entry *store.Entry) {
	r.Entry = entry
	if ranking := entry.Ranking; ranking != r.ranking {
		v := ranking.Variant
		r.ranking, r.counts, r.channel = ranking, nil, textOrNull(ranking.Channel.String())
		r.shorten, r.puncture = textOrNull(v.Shorten.String()), textOrNull(v.Puncture.String())
		r.pac, r.crc = textOrNull(v.PAC.String()), textOrNull(v.CRC.String())
		if hasChannel(*ranking) {
			r.link = ranking.Channel.At(ranking.K, ranking.Length())
		}
	}
	if entry.Counts != r.counts {
		r.counts, r.firstTerm, r.unionBound = entry.Counts, math.NaN(), math.NaN()
		r.lightest = slices.IndexFunc(r.counts.Weights, func(weight int) bool { return weight > 0 })
		if hasChannel(*r.ranking) {
			r.firstTerm, r.unionBound = measure.Log10FirstTerm(r.counts.Spectrum, r.link), measure.Log10UnionBound(r.counts.Spectrum, r.link)
		}
	}
}

func hasChannel(ranking store.Ranking) bool { return ranking.Channel != reliability.Channel{} }

func (r *codeRow) weightAt(index int) table.Cell {
	if index < 0 {
		return table.Null()
	}
	return table.Int(r.counts.Weights[index])
}

func (r *codeRow) countAt(index int) table.Cell {
	if index < 0 {
		return table.Null()
	}
	return table.Count(r.counts.Digits[index])
}

// countOf gives 0 only where the count is known to be 0.
func (r *codeRow) countOf(weight int) table.Cell {
	index, listed := slices.BinarySearch(r.counts.Weights, weight)
	switch {
	case listed:
		return r.countAt(index)
	case weight <= r.counts.ExactThrough || r.counts.IsComplete():
		return table.Count("0")
	}
	return table.Null()
}

type cellOf func(*codeRow) table.Cell

// codeColumns holds every column of a code. Each score also has a log10_ twin.
var codeColumns = withScores(map[string]cellOf{
	"rank":          func(r *codeRow) table.Cell { return intOrNull(r.Rank) },
	"code_id":       func(r *codeRow) table.Cell { return intOrNull(r.CodeID) },
	"n":             func(r *codeRow) table.Cell { return table.Int(r.Ranking.N) },
	"length":        func(r *codeRow) table.Cell { return table.Int(r.Ranking.Length()) },
	"k":             func(r *codeRow) table.Cell { return table.Int(r.Ranking.K) },
	"channel":       func(r *codeRow) table.Cell { return r.channel },
	"shorten":       func(r *codeRow) table.Cell { return r.shorten },
	"puncture":      func(r *codeRow) table.Cell { return r.puncture },
	"pac":           func(r *codeRow) table.Cell { return r.pac },
	"crc":           func(r *codeRow) table.Cell { return r.crc },
	"w_min":         func(r *codeRow) table.Cell { return r.weightAt(r.lightest) },
	"a_wmin":        func(r *codeRow) table.Cell { return r.countAt(r.lightest) },
	"weight":        func(r *codeRow) table.Cell { return r.weightAt(r.term) },
	"count":         func(r *codeRow) table.Cell { return r.countAt(r.term) },
	"exact_through": func(r *codeRow) table.Cell { return table.Int(r.Counts.ExactThrough) },
	"spectrum":      func(r *codeRow) table.Cell { return table.Counts(r.Counts.Weights, r.Counts.Digits) },
	"hex":           func(r *codeRow) table.Cell { return table.Text(r.Rows.Hex()) },
	"rows":          func(r *codeRow) table.Cell { return table.Ints(ints(r.Rows.Rows())) },
	"labels":        func(r *codeRow) table.Cell { return table.Texts(r.Labels) },
	"decreasing":    func(r *codeRow) table.Cell { return table.Bool(len(r.Generators) > 0) },
	"certified": func(r *codeRow) table.Cell {
		if r.Rank == 0 {
			return table.Null() // only a place in a ranking can be certified
		}
		return table.Bool(r.Certified)
	},
	"generators": func(r *codeRow) table.Cell {
		if len(r.Generators) == 0 {
			return table.Null()
		}
		return table.Ints(r.Generators)
	},
}, map[string]func(*codeRow) float64{
	"sc_bound":      func(r *codeRow) float64 { return r.SC },
	"sc_ratio":      func(r *codeRow) float64 { return r.SC - r.Ranking.Log10Least },
	"ml_estimate":   func(r *codeRow) float64 { return r.MLEstimate },
	"ml_first_term": func(r *codeRow) float64 { return r.firstTerm },
	"union_bound":   func(r *codeRow) float64 { return r.unionBound },
	"mixed":         func(r *codeRow) float64 { return r.Mixed },
})

func withScores(columns map[string]cellOf, scores map[string]func(*codeRow) float64) map[string]cellOf {
	for name, log10 := range scores {
		columns[name] = func(r *codeRow) table.Cell { return table.Power10(log10(r)) }
		columns["log10_"+name] = func(r *codeRow) table.Cell { return table.Float(log10(r)) }
	}
	return columns
}

// columnNamed returns nil for an unknown name. A8 is the count of weight 8.
func columnNamed(name string) cellOf {
	if digits, isCount := strings.CutPrefix(name, "A"); isCount {
		if weight, err := strconv.Atoi(digits); err == nil && weight > 0 {
			return func(r *codeRow) table.Cell { return r.countOf(weight) }
		}
	}
	return codeColumns[name]
}

// columnNames returns what --columns takes, but for the counts of single weights.
func columnNames() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(codeColumns)), func(name string) bool { return name == "weight" || name == "count" })
}

// columnsFlag adds --columns.
func columnsFlag(flags *pflag.FlagSet, names *[]string) {
	parsedFlag(flags, names, "columns", "", "print only these `COLUMNS`, such as k,w_min,a_wmin,A12,sc_bound", func(text string) ([]string, error) {
		chosen := strings.Fields(strings.ReplaceAll(text, ",", " "))
		if len(chosen) == 0 {
			return nil, errors.New("it must name at least one column, such as w_min")
		}
		for _, name := range chosen {
			if columnNamed(name) == nil || name == "weight" || name == "count" {
				return nil, fmt.Errorf("there is no column %q; there are %s, and A8 for the count of weight 8", name, strings.Join(columnNames(), ", "))
			}
		}
		return chosen, nil
	})
}

// Groups of columns, as the commands print them by default.
var (
	variantColumns = []string{"shorten", "puncture", "pac", "crc"}
	scoreColumns   = []string{"sc_bound", "sc_ratio", "ml_estimate", "ml_first_term", "union_bound", "log10_sc_bound", "log10_ml_estimate"}
	// fullColumns are for programs, and the same for every kind of code.
	fullColumns = slices.Concat([]string{"n", "length", "k"}, variantColumns, []string{"channel", "w_min", "a_wmin"}, scoreColumns,
		[]string{"generators", "hex", "labels", "exact_through", "spectrum"})
)

// sizeColumns returns n and k, with those of length and the variant's parts that
// some of the variants need.
func sizeColumns(variants ...code.Variant) []string {
	columns := []string{"n", "k"}
	if slices.ContainsFunc(variants, func(v code.Variant) bool { return v.Length(0) != 0 }) {
		columns = []string{"n", "length", "k"}
	}
	for _, name := range variantColumns {
		if slices.ContainsFunc(variants, func(v code.Variant) bool { return strings.Contains(v.String(), name+"=") }) {
			columns = append(columns, name)
		}
	}
	return columns
}

// briefColumns are for people. They leave out what none of the rankings has.
func briefColumns(rankings []store.Ranking) []string {
	var variants []code.Variant
	for _, ranking := range rankings {
		variants = append(variants, ranking.Variant)
	}
	columns := append(sizeColumns(variants...), "channel", "w_min", "a_wmin", "sc_bound", "sc_ratio", "ml_estimate")
	if slices.ContainsFunc(variants, func(v code.Variant) bool { return !v.IsPlain() }) {
		columns = append(columns, "ml_first_term")
	}
	return append(columns, "labels", "generators", "hex")
}

// rowMaker turns entries into the cells of some columns.
type rowMaker struct {
	codeRow
	columns []cellOf
	cells   []table.Cell
}

func newRowMaker(names []string) *rowMaker {
	maker := &rowMaker{cells: make([]table.Cell, len(names))}
	for _, name := range names {
		maker.columns = append(maker.columns, columnNamed(name))
	}
	return maker
}

// row reuses its result. The term is the index of the weight in the long layout.
func (m *rowMaker) row(entry *store.Entry, term int) []table.Cell {
	m.set(entry)
	m.term = term
	for i, column := range m.columns {
		m.cells[i] = column(&m.codeRow)
	}
	return m.cells
}
