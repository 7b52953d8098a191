package complete

import "context"

// pollSteps is the work between two looks at the context.
const pollSteps = 1 << 21

// meter stops work when its context ends, and reports progress.
type meter struct {
	ctx      context.Context
	progress func(fraction float64) // may be nil
	credit   int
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

func (m *meter) poll() bool {
	if m.err = m.ctx.Err(); m.err != nil {
		return false
	}
	m.credit = pollSteps
	if m.progress != nil {
		m.progress(min(1, m.start+m.share*m.done))
	}
	return true
}

// stage begins the next part of the work, which takes the given share of it.
func (m *meter) stage(share float64) {
	m.start, m.share, m.done = m.start+m.share, share, 0
}
