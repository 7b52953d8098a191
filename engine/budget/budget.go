// Package budget bounds work whose cost can explode.
//
// Work is counted in steps and never in time, so that one input gets one answer
// on every machine. A step takes roughly a nanosecond on one core.
package budget

import "fmt"

// The limits that hold where Limits leaves a field zero.
const (
	DefaultSteps = 2e10
	DefaultBytes = 2_000_000_000
)

// Limits bounds the work on one code or one search. The zero value gives the
// defaults.
type Limits struct {
	Steps float64 `json:"steps,omitempty"`
	Bytes int64   `json:"bytes,omitempty"` // of tables held at one time
}

// OrDefault returns the limits with each zero field set to its default.
func (l Limits) OrDefault() Limits {
	if l.Steps == 0 {
		l.Steps = DefaultSteps
	}
	if l.Bytes == 0 {
		l.Bytes = DefaultBytes
	}
	return l
}

// Resource is what a piece of work ran out of.
type Resource string

// The resources that Limits bounds.
const (
	Steps Resource = "steps"
	Bytes Resource = "bytes of tables"
)

// ExceededError refuses work that does not fit its Limits.
type ExceededError struct {
	Work     string // what was asked for, such as "the complete distribution"
	Resource Resource
	Log10    float64 // of the estimated need, which may not fit a float64; 0 where unknown
	Limit    float64
}

func (e *ExceededError) Error() string {
	if e.Log10 == 0 {
		return fmt.Sprintf("%s needs more than the limit of %.3g %s", e.Work, e.Limit, e.Resource)
	}
	return fmt.Sprintf("%s needs an estimated 10^%.1f %s, and the limit is %.3g", e.Work, e.Log10, e.Resource, e.Limit)
}
