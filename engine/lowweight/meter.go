package lowweight

import (
	"context"

	"github.com/polarsweep/polarsweep/engine/budget"
)

// pollSteps is the work between two looks at the context.
const pollSteps = 1 << 22

// meter counts steps and bytes. Once err is set, all work must unwind.
type meter struct {
	ctx      context.Context
	limits   budget.Limits
	progress func(float64)

	steps   int64
	allowed float64 // at most limits.Steps
	pollAt  int64
	bytes   int64
	err     error
}

func newMeter(ctx context.Context, limits budget.Limits, progress func(float64)) *meter {
	m := &meter{ctx: ctx, limits: limits, progress: progress}
	m.allow(limits.Steps)
	return m
}

// allow sets the number of steps at which work stops.
func (m *meter) allow(steps float64) {
	m.allowed = steps
	m.pollAt = int64(min(steps, float64(m.steps+pollSteps)))
}

// restart opens the whole budget to another method, counting no more than the
// given steps as spent.
func (m *meter) restart(spent float64) {
	m.steps, m.bytes, m.err = int64(min(float64(m.steps), spent)), 0, nil
	m.allow(m.limits.Steps)
}

// spend counts steps and reports whether work may go on.
func (m *meter) spend(steps int) bool {
	m.steps += int64(steps)
	return m.steps <= m.pollAt || m.poll()
}

func (m *meter) poll() bool {
	switch {
	case m.err != nil:
	case m.ctx.Err() != nil:
		m.stop(m.ctx.Err())
	case float64(m.steps) > m.allowed:
		m.exceed(budget.Steps, m.limits.Steps)
	default:
		if m.progress != nil {
			m.progress(float64(m.steps) / m.limits.Steps)
		}
		m.allow(m.allowed)
	}
	return m.err == nil
}

// hold counts bytes about to be allocated, or released if negative, and reports
// whether work may go on.
func (m *meter) hold(bytes int) bool {
	if m.bytes += int64(bytes); m.bytes > m.limits.Bytes && m.err == nil {
		m.exceed(budget.Bytes, float64(m.limits.Bytes))
	}
	return m.err == nil
}

func (m *meter) exceed(resource budget.Resource, limit float64) {
	m.stop(&budget.ExceededError{Work: "counting the light words", Resource: resource, Limit: limit})
}

func (m *meter) stop(err error) { m.err, m.pollAt = err, -1 }
