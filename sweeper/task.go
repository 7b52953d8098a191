// Package sweeper turns a config into a plan, the plan into jobs, and the jobs
// into stored results. It also runs configs on a schedule.
//
// A list is the candidates of one kind, for one family, measured in one way on one
// channel. It is the unit that is recorded as done. A long list is cut into parts.
// Each part stores its codes, or under keep only a shortlist of its best, and
// whoever finishes the last part concludes the list: it merges the shortlists and
// stores what the whole list proves.
//
// The package serves the polarsweep command, and is not meant as a library.
package sweeper

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// EngineVersion rises with every change that could alter a stored number, or the
// meaning of a task. Workers of different versions share no jobs.
const EngineVersion = 1

// imported is the kind of candidate that scores imported codes on a new channel.
const imported config.CandidateKind = "imported"

// task is one job: a part of the same list on each of some channels.
type task struct {
	store.Family
	candidate config.Candidate
	channels  []reliability.Channel
	recipe
}

// recipe is the part of a task that needs no parsing.
type recipe struct {
	measure.Depth
	Limits budget.Limits `json:"limits"`
	// Containing limits the candidates to mother sets that contain the shortened rows.
	Containing bool     `json:"containing,omitempty"`
	Keep       int      `json:"keep,omitempty"`
	Alpha      float64  `json:"alpha,omitempty"`
	PartNo     int      `json:"part,omitempty"`
	PartSize   int      `json:"part_size,omitempty"`
	Parts      int      `json:"parts,omitempty"`
	Hex        []string `json:"hex,omitempty"` // the imported codes
}

// isList reports whether the candidates are listed in parts, and thinned by keep.
func (t task) isList() bool {
	return t.candidate.Kind == config.Exhaustive || t.candidate.Kind == config.Reliable
}

// rows returns the number of unfrozen rows of the task's codes.
func (t task) rows() int { return t.K + t.Variant.CRC.Bits() }

// listKey names the task's list on a channel. It is stored, so its text must stay
// as it is within an engine version.
func (t task) listKey(channel reliability.Channel) store.ListKey {
	digest := sha256.Sum256(fmt.Appendf(nil, "%d|%d|%d|%s|%s|%s|%t|%t|%d|%g|%d|%d|%g|%s",
		EngineVersion, t.N, t.K, t.Variant, t.candidate, channel,
		t.Containing, t.Complete, t.MaxWeight, t.Limits.Steps, t.Limits.Bytes, t.Keep, t.Alpha, strings.Join(t.Hex, " ")))
	return store.ListKey(digest[:])
}

func (t task) listKeys() []store.ListKey {
	keys := make([]store.ListKey, len(t.channels))
	for i, channel := range t.channels {
		keys[i] = t.listKey(channel)
	}
	return keys
}

func (t task) part(list store.ListKey) store.Part {
	return store.Part{List: list, Size: t.PartSize, No: t.PartNo}
}

// on returns the task on those of its channels for which wanted holds.
func (t task) on(wanted func(store.ListKey) bool) task {
	all := t.channels
	t.channels = nil
	for _, channel := range all {
		if wanted(t.listKey(channel)) {
			t.channels = append(t.channels, channel)
		}
	}
	return t
}

func (t task) channelNames() []string {
	names := make([]string, len(t.channels))
	for i, channel := range t.channels {
		names[i] = channel.String()
	}
	return names
}

func (t task) title() string {
	title := fmt.Sprintf("%s %s on %s", Describe(t.Family), t.candidate, strings.Join(t.channelNames(), " "))
	if t.Parts > 1 {
		title += fmt.Sprintf(", part %d of %d", t.PartNo+1, t.Parts)
	}
	return title
}

// Describe names a family as in "(128,64)" or "(100,50) shorten=bitrev:28".
func Describe(f store.Family) string {
	size := fmt.Sprintf("(%d,%d)", f.Length(), f.K)
	if f.Variant.IsPlain() {
		return size
	}
	return size + " " + f.Variant.String()
}

// taskSpec is a task as it is stored, with everything named as in a config.
type taskSpec struct {
	N          int      `json:"n"`
	K          int      `json:"k"`
	Shorten    string   `json:"shorten,omitempty"`
	Puncture   string   `json:"puncture,omitempty"`
	PAC        string   `json:"pac,omitempty"`
	CRC        string   `json:"crc,omitempty"`
	Candidates string   `json:"candidates"`
	Channels   []string `json:"channels"`
	recipe
}

func (t task) spec() taskSpec {
	v := t.Variant
	return taskSpec{
		N: t.N, K: t.K, Shorten: v.Shorten.String(), Puncture: v.Puncture.String(), PAC: v.PAC.String(), CRC: v.CRC.String(),
		Candidates: t.candidate.String(), Channels: t.channelNames(), recipe: t.recipe,
	}
}

func (s taskSpec) task() (t task, err error) {
	t = task{Family: store.Family{N: s.N, K: s.K}, candidate: config.Candidate{Kind: imported}, recipe: s.recipe}
	if _, err := monomial.Variables(s.N); err != nil {
		return task{}, err
	}
	if t.Variant, err = code.ParseVariant(s.Shorten, s.Puncture, s.PAC, s.CRC); err != nil {
		return task{}, err
	}
	if s.Candidates != t.candidate.String() {
		if t.candidate, err = config.ParseCandidate(s.Candidates); err != nil {
			return task{}, err
		}
	}
	for _, name := range s.Channels {
		channel, err := reliability.ParseChannel(name)
		if err != nil {
			return task{}, err
		}
		t.channels = append(t.channels, channel)
	}
	return t, nil
}
