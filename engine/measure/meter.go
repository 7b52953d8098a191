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

	degrees []trackedDegree
	layers  map[string]*scoredLayer
	key     []byte
	logs    []float64
}

type meterChannel struct {
	link   reliability.Link
	lnZ    float64
	scorer *reliability.Scorer
}

// trackedDegree remembers the last layer of one degree, which the next code will
// often share.
type trackedDegree struct {
	all   []uint64 // the words of the set of all monomials of the degree
	words []uint64 // and those of the layer
	layer *scoredLayer
}

// scoredLayer is a layer with its share of ml_estimate on each channel.
type scoredLayer struct {
	*spectrum.Layer
	lnAWMin float64
	lnUnion []float64
}

// NewMeter returns a Meter for codes in m variables, on the tables' channels.
func (n *Counter) NewMeter(m int, tables []*reliability.Table) *Meter {
	meter := &Meter{counter: n, scores: make([]Scores, len(tables)), layers: map[string]*scoredLayer{}}
	for _, table := range tables {
		meter.channels = append(meter.channels, meterChannel{table.Link(), table.Link().LnZ(), table.NewScorer()})
	}
	for degree := range m + 1 {
		meter.degrees = append(meter.degrees, trackedDegree{all: monomial.OfDegree(degree, m).Words(), words: monomial.NewSet(m).Words()})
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

// mixed converts its product, as Floor does, so that no processor fuses one of the
// two and rounds it otherwise.
func (c meterChannel) mixed(lnSC float64, wMin int, lnAWMin float64) float64 {
	return Log10(lnSum([]float64{lnSC, lnAWMin + float64(float64(wMin)*c.lnZ)}))
}

// Floor is Measure for a plain decreasing set, in a fraction of the time, except
// that the scores ML and Mixed are only lower bounds. A search for the best codes
// can pass over most sets on these.
func (m *Meter) Floor(set monomial.Set) Result {
	top := m.layer(set, set.Degree())
	for i, channel := range m.channels {
		lnSC := channel.scorer.LnBound(set)
		lnMixed := max(lnSC, top.lnAWMin+float64(float64(top.Terms[0].Weight)*channel.lnZ))
		m.scores[i] = Scores{SC: Log10(lnSC), ML: Log10(top.lnUnion[i]), Mixed: Log10(lnMixed)}
	}
	return Result{Spectrum: &top.Spectrum, Min: top.Terms[0], Scores: m.scores}
}

func (m *Meter) scoreByLayers(set monomial.Set) Result {
	layers := m.degrees[:set.Degree()+1]
	var top *scoredLayer
	for degree := range layers {
		top = m.layer(set, degree)
	}
	for i, channel := range m.channels {
		m.logs = m.logs[:0]
		for j := range layers {
			m.logs = append(m.logs, layers[j].layer.lnUnion[i])
		}
		lnSC := channel.scorer.LnBound(set)
		m.scores[i] = Scores{SC: Log10(lnSC), ML: Log10(lnSum(m.logs)), Mixed: channel.mixed(lnSC, top.Terms[0].Weight, top.lnAWMin)}
	}
	return Result{Spectrum: &top.Spectrum, Min: top.Terms[0], Scores: m.scores}
}

// layer returns a layer of a decreasing set that reaches its degree.
func (m *Meter) layer(set monomial.Set, degree int) *scoredLayer {
	tracked := &m.degrees[degree]
	var changed uint64
	for i, word := range set.Words() {
		changed |= word&tracked.all[i] ^ tracked.words[i]
		tracked.words[i] = word & tracked.all[i]
	}
	if changed != 0 {
		tracked.layer = m.lookUp(set, degree)
	}
	return tracked.layer
}

func (m *Meter) lookUp(set monomial.Set, degree int) *scoredLayer {
	m.key = m.key[:0]
	for _, word := range m.degrees[degree].words {
		m.key = binary.LittleEndian.AppendUint64(m.key, word)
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
