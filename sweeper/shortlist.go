package sweeper

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"math"
	"math/big"
	"slices"

	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
	"github.com/polarsweep/polarsweep/store"
)

// contender is a code with the keys that it is ranked by. Scores are log10 values.
type contender struct {
	rows          monomial.Set
	Mask          []byte // stands for rows while the contender is stored
	WMin          int    // 0 if unknown
	AWMin         *big.Int
	SC, ML, Mixed float64 // NaN if unknown
}

// orders lists the rankings that keep applies to.
var orders = [...]store.Order{store.BySC, store.ByDistance, store.ByML, store.ByMixed}

// compareIn[i] is the order of best_codes for orders[i].
var compareIn = [...]func(a, b *contender) int{
	func(a, b *contender) int { return compareScores(a.SC, b.SC, a, b) },
	compareByDistance,
	func(a, b *contender) int { return compareScores(a.ML, b.ML, a, b) },
	func(a, b *contender) int { return compareScores(a.Mixed, b.Mixed, a, b) },
}

func compareScores(scoreA, scoreB float64, a, b *contender) int {
	switch {
	case scoreA != scoreB:
		return cmp.Compare(scoreA, scoreB)
	case a.SC != b.SC:
		return cmp.Compare(a.SC, b.SC)
	}
	return compareByDistance(a, b)
}

func compareByDistance(a, b *contender) int {
	if a.WMin != b.WMin {
		return cmp.Compare(b.WMin, a.WMin)
	}
	if a.WMin > 0 {
		if order := a.AWMin.Cmp(b.AWMin); order != 0 {
			return order
		}
	}
	if a.SC != b.SC {
		return cmp.Compare(a.SC, b.SC)
	}
	return a.rows.Compare(b.rows)
}

// shortlist gathers the best codes of a list on one channel. The result does not
// depend on the order of the offers, so shortlists of parts can be merged.
type shortlist struct {
	keep       int // for each order; 0 keeps none, as all are stored
	wantsFront bool
	best       [len(orders)][]*contender
	cutoff     [len(orders)]*contender // the keep-th best, as of the last trim
	front      []*contender            // by distance, and so by falling sc_bound
	listTotals
}

// listTotals is what a shortlist knows of all the candidates, kept or not.
type listTotals struct {
	Listed  int     // candidates, valid codes or not
	Codes   int     // of those, the valid ones
	Unknown int     // of those, the ones whose minimum weight is past the budget
	WorstSC float64 // of any code that was offered
}

func newShortlist(keep int, wantsFront bool) *shortlist {
	return &shortlist{keep: keep, wantsFront: wantsFront, listTotals: listTotals{WorstSC: math.Inf(-1)}}
}

// offer counts a code and considers it. It copies what it keeps.
func (s *shortlist) offer(c *contender) {
	s.Codes++
	s.WorstSC = max(s.WorstSC, c.SC)
	if c.WMin == 0 {
		s.Unknown++
	}
	s.consider(c)
}

// admits reports whether a code may be among the best in one order.
func (s *shortlist) admits(order int, c *contender) bool {
	if s.keep == 0 || (c.WMin == 0 && orders[order] != store.BySC) {
		return false
	}
	return s.cutoff[order] == nil || compareIn[order](c, s.cutoff[order]) <= 0
}

// hasRoomFor reports whether a code with known counts may be among the best in any
// order. It runs for every set of a walk, and so leaves ties to consider.
func (s *shortlist) hasRoomFor(lightest spectrum.Term, scores measure.Scores) bool {
	bySC, byDistance, byML, byMixed := s.cutoff[0], s.cutoff[1], s.cutoff[2], s.cutoff[3]
	if bySC == nil || byDistance == nil || byML == nil || byMixed == nil {
		return true
	}
	if scores.SC <= bySC.SC || scores.ML <= byML.ML || scores.Mixed <= byMixed.Mixed {
		return true
	}
	if lightest.Weight != byDistance.WMin {
		return lightest.Weight > byDistance.WMin
	}
	order := lightest.Count.Cmp(byDistance.AWMin)
	return order < 0 || (order == 0 && scores.SC <= byDistance.SC)
}

func (s *shortlist) consider(c *contender) {
	var kept *contender
	keep := func() *contender {
		if kept == nil {
			kept = new(*c)
			kept.rows = c.rows.Clone()
		}
		return kept
	}
	for i := range orders {
		if !s.admits(i, c) {
			continue
		}
		if s.best[i] = append(s.best[i], keep()); len(s.best[i]) >= 2*s.keep {
			s.trim(i)
		}
	}
	if !s.wantsFront || c.WMin == 0 {
		return
	}
	at, _ := slices.BinarySearchFunc(s.front, c, compareByDistance)
	if at > 0 && s.front[at-1].SC <= c.SC {
		return
	}
	end := at
	for end < len(s.front) && s.front[end].SC >= c.SC {
		end++
	}
	s.front = slices.Replace(s.front, at, end, keep())
}

func (s *shortlist) trim(order int) {
	slices.SortFunc(s.best[order], compareIn[order])
	if s.keep > 0 && len(s.best[order]) >= s.keep {
		s.best[order] = s.best[order][:s.keep]
		s.cutoff[order] = s.best[order][s.keep-1]
	}
}

// survivors returns the distinct codes on the shortlist, in mask order.
func (s *shortlist) survivors() []*contender {
	all := slices.Clone(s.front)
	for i := range orders {
		s.trim(i)
		all = append(all, s.best[i]...)
	}
	slices.SortFunc(all, func(a, b *contender) int { return a.rows.Compare(b.rows) })
	return slices.Compact(all)
}

type storedShortlist struct {
	Totals    listTotals
	Survivors []*contender
}

// encode uses gob, since JSON has no NaN.
func (s *shortlist) encode() ([]byte, error) {
	stored := storedShortlist{s.listTotals, s.survivors()}
	for _, c := range stored.Survivors {
		c.Mask = c.rows.AppendMask(nil)
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(stored)
	return data.Bytes(), err
}

// merge takes in the encoded shortlist of another part, of codes in m variables.
func (s *shortlist) merge(m int, data []byte) (err error) {
	var stored storedShortlist
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&stored); err != nil {
		return err
	}
	s.Listed += stored.Totals.Listed
	s.Codes += stored.Totals.Codes
	s.Unknown += stored.Totals.Unknown
	s.WorstSC = max(s.WorstSC, stored.Totals.WorstSC)
	for _, c := range stored.Survivors {
		if c.rows, err = monomial.FromMask(m, c.Mask); err != nil {
			return err
		}
		s.consider(c)
	}
	return nil
}

// proofs returns what storing the survivors proves, where the list held every
// decreasing set if isWhole, and otherwise the most reliable ones.
func (s *shortlist) proofs(isWhole bool, alpha float64) []store.Proof {
	bySC := store.Proof{By: store.BySC, Log10Bound: s.WorstSC, Counted: s.Unknown == 0}
	if s.keep == 0 || s.Codes <= s.keep {
		if isWhole {
			bySC.Log10Bound = math.Inf(1)
		}
		return []store.Proof{bySC}
	}
	for i := range orders {
		s.trim(i)
	}
	bySC.Log10Bound = s.cutoff[0].SC
	if !isWhole || s.Unknown > 0 {
		return []store.Proof{bySC}
	}
	distance := s.cutoff[1]
	return []store.Proof{
		bySC,
		{By: store.ByDistance, Log10Bound: distance.SC, WMin: distance.WMin, AWMin: distance.AWMin, Counted: true},
		{By: store.ByML, Log10Bound: s.cutoff[2].ML, Counted: true},
		{By: store.ByMixed, Log10Bound: s.cutoff[3].Mixed, Alpha: alpha, Counted: true},
	}
}
