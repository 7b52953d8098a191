package complete

import (
	"context"
	"errors"
)

// pollSteps is the work between two looks at the context.
const pollSteps = 1 << 21

var errSpent = errors.New("the steps are spent")

// meter stops work when its context ends or its steps are spent, and reports progress.
type meter struct {
	ctx      context.Context
	progress func(fraction float64) // may be nil
	limit    float64                // of steps; 0 for none
	polled   float64                // the steps before the last poll
	credit   int                    // the steps until the next
	err      error

	// The current stage covers the fractions from start to start+share, and done
	// is the part of it that is finished.
	start, share, done float64
}

// spend notes work that is done, and reports whether to go on.
func (m *meter) spend(steps int) bool {
	m.credit -= steps
	return m.credit > 0 || m.poll()
}

func (m *meter) spent() float64 { return m.polled + float64(pollSteps-m.credit) }

func (m *meter) poll() bool {
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err != nil {
		return false
	}
	if m.limit != 0 && m.spent() > m.limit {
		m.stop(errSpent)
		return false
	}
	m.polled, m.credit = m.spent(), pollSteps
	if m.progress != nil {
		m.progress(min(1, m.start+m.share*m.done))
	}
	return true
}

// stop ends the work, unless it has ended already.
func (m *meter) stop(err error) {
	if m.credit = 0; m.err == nil {
		m.err = err
	}
}

// stage begins the next part of the work, which takes the given share of it.
func (m *meter) stage(share float64) {
	m.start, m.share, m.done = m.start+m.share, share, 0
}
