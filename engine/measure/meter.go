package measure

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

// Scores holds a code's scores on one channel, as log10 values. NaN is unknown.
type Scores struct {
	SC float64 // sc_bound
	// ML is ml_estimate for a plain code: Σ B_w·P(w), where B adds up the
	// closed-form counts of every layer. It is NaN for a plain code that is not
	// decreasing. No code with a precoder or pattern has closed forms, so among
	// those it is a_wmin·P(w_min), which must not be ranked with ml_estimate.
	ML    float64
	Mixed float64 // sc_bound + a_wmin·Z^w_min
}

// Log10Mixed returns the mixed metric with a weight α on its distance term, for
// the code that has these scores and this w_min and a_wmin.
func (s Scores) Log10Mixed(lightest spectrum.Term, alpha float64, link reliability.Link) float64 {
	switch {
	case alpha == 1 || lightest.Weight == 0:
		return s.Mixed
	case alpha == 0:
		return s.SC
	}
	return Log10(reliability.LnMixed(s.SC*math.Ln10, lightest.Weight, lightest.Count, alpha, link))
}

// Result is what a Meter finds for one code.
type Result struct {
	Spectrum *spectrum.Spectrum // shared between the codes of a layer
	Min      spectrum.Term      // w_min and a_wmin; zero where they are unknown
	Scores   []Scores           // one for each channel, valid until the Meter's next call
}

// Meter scores one code after another, all of one mother length and variant, on
// a list of channels. It is fastest where each code is close to the last. It is
// not safe for concurrent use.
type Meter struct {
	counter  *Counter
	channels []meterChannel
	scores   []Scores

	degrees  []monomial.Set // all monomials of each degree
	previous monomial.Set   // the last code with closed forms
	current  []*scoredLayer // its layers, by degree
	layers   map[string]*scoredLayer
	key      []byte
	logs     []float64
}

type meterChannel struct {
	link   reliability.Link
	lnZ    float64
	scorer *reliability.Scorer
}

// scoredLayer is a layer with its share of ml_estimate on each channel.
type scoredLayer struct {
	*spectrum.Layer
	lnAWMin float64
	lnUnion []float64
}

// NewMeter returns a Meter for codes in m variables, on the tables' channels.
func (n *Counter) NewMeter(m int, tables []*reliability.Table) *Meter {
	meter := &Meter{
		counter: n, scores: make([]Scores, len(tables)),
		previous: monomial.NewSet(m), current: make([]*scoredLayer, m+1), layers: map[string]*scoredLayer{},
	}
	for _, table := range tables {
		meter.channels = append(meter.channels, meterChannel{table.Link(), table.Link().LnZ(), table.NewScorer()})
	}
	for degree := range m + 1 {
		meter.degrees = append(meter.degrees, monomial.OfDegree(degree, m))
	}
	return meter
}

// Measure counts a code's words to the given depth and scores it. Past the limits
// it returns a valid Result of what is proved, with a *budget.ExceededError.
func (m *Meter) Measure(ctx context.Context, c code.Code, depth Depth) (Result, error) {
	if depth == (Depth{}) && HasClosedForm(c) {
		return m.scoreByLayers(c.Rows), nil
	}
	counts, err := m.counter.Spectrum(ctx, c, depth, nil)
	if counts == nil {
		return Result{}, err
	}
	return m.Score(c, counts), err
}

// Score scores a code whose spectrum is at hand.
func (m *Meter) Score(c code.Code, counts *spectrum.Spectrum) Result {
	if HasClosedForm(c) {
		result := m.scoreByLayers(c.Rows)
		result.Spectrum = counts
		return result
	}
	lightest, known := counts.Min()
	for i, channel := range m.channels {
		lnSC := channel.scorer.LnBound(c.Rows)
		m.scores[i] = Scores{SC: Log10(lnSC), ML: math.NaN(), Mixed: math.NaN()}
		if known {
			m.scores[i].Mixed = channel.mixed(lnSC, lightest.Weight, lnCount(lightest.Count))
		}
		if !c.IsPlain() {
			m.scores[i].ML = Log10FirstTerm(*counts, channel.link)
		}
	}
	return Result{Spectrum: counts, Min: lightest, Scores: m.scores}
}

func (c meterChannel) mixed(lnSC float64, wMin int, lnAWMin float64) float64 {
	return Log10(lnSum([]float64{lnSC, lnAWMin + float64(wMin)*c.lnZ}))
}

func (m *Meter) scoreByLayers(set monomial.Set) Result {
	layers := m.track(set)
	top := layers[len(layers)-1]
	for i, channel := range m.channels {
		m.logs = m.logs[:0]
		for _, layer := range layers {
			m.logs = append(m.logs, layer.lnUnion[i])
		}
		lnSC := channel.scorer.LnBound(set)
		m.scores[i] = Scores{SC: Log10(lnSC), ML: Log10(lnSum(m.logs)), Mixed: channel.mixed(lnSC, top.Terms[0].Weight, top.lnAWMin)}
	}
	return Result{Spectrum: &top.Spectrum, Min: top.Terms[0], Scores: m.scores}
}

// track returns the layers of a decreasing set, from degree 0 to its greatest.
// It looks up only those that differ from the last set's.
func (m *Meter) track(set monomial.Set) []*scoredLayer {
	words, previous := set.Words(), m.previous.Words()
	count := 0
	for degree, all := range m.degrees {
		var changed, present uint64
		for i, mask := range all.Words() {
			changed |= (words[i] ^ previous[i]) & mask
			present |= words[i] & mask
		}
		if present == 0 {
			break // and so is every higher degree
		}
		if count++; changed != 0 {
			m.current[degree] = m.layer(set, degree)
		}
	}
	copy(previous, words)
	return m.current[:count]
}

func (m *Meter) layer(set monomial.Set, degree int) *scoredLayer {
	m.key = m.key[:0]
	for i, mask := range m.degrees[degree].Words() {
		m.key = binary.LittleEndian.AppendUint64(m.key, set.Words()[i]&mask)
	}
	layer := m.layers[string(m.key)]
	if layer == nil {
		layer = &scoredLayer{Layer: m.counter.layers.Layer(set, degree)}
		layer.lnAWMin = lnCount(layer.Terms[0].Count)
		for _, channel := range m.channels {
			layer.lnUnion = append(layer.lnUnion, lnUnionSum(layer.Terms, channel.link))
		}
		if len(m.layers)*(len(m.key)+meterBytesPerLayer) > meterBytes {
			clear(m.layers)
		}
		m.layers[string(m.key)] = layer
	}
	return layer
}

// A Meter forgets its layers when they take about meterBytes.
const (
	meterBytes         = 32 << 20
	meterBytesPerLayer = 1200
)
