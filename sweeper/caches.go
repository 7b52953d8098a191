package sweeper

import (
	"context"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/polarsweep/polarsweep/engine/budget"
	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/enumerate"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/engine/search"
	"github.com/polarsweep/polarsweep/store"
)

// memo keeps the latest results of a pure function. Callers that want the same
// one at the same time share its computation.
type memo[K comparable, V any] struct {
	results *lru.Cache[K, func() (V, error)]
}

func newMemo[K comparable, V any](size int) memo[K, V] {
	results, _ := lru.New[K, func() (V, error)](size) // fails only for a size below 1
	return memo[K, V]{results}
}

func (m memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	result, known := m.results.Get(key)
	if !known {
		result = sync.OnceValues(compute)
		if earlier, raced, _ := m.results.PeekOrAdd(key, result); raced {
			result = earlier
		}
	}
	value, err := result()
	if err != nil {
		m.results.Remove(key)
	}
	return value, err
}

type tableKey struct {
	m                 int
	link              reliability.Link
	shorten, puncture code.Pattern
}

type reliableKey struct {
	table  tableKey
	space  space
	count  int
	limits budget.Limits
}

// What the plan and the jobs of one process share.
var (
	indexes       = newMemo[space, *enumerate.Index](1024)
	tables        = newMemo[tableKey, *reliability.Table](64)
	reliableLists = newMemo[reliableKey, []monomial.Set](2)
	counters      = newMemo[budget.Limits, *measure.Counter](2)
)

// index numbers the sets of a space, if they are within the limit.
func (s space) index(ctx context.Context, limit int) (*enumerate.Index, error) {
	index, err := indexes.get(s, func() (*enumerate.Index, error) {
		return enumerate.NewIndex(ctx, enumerate.Space{M: s.m, K: s.rows, Required: s.required(), Dropped: s.shorten.Positions(s.m)}, limit)
	})
	if err == nil && index.Len() > limit {
		return nil, &enumerate.TooManyError{Limit: limit}
	}
	return index, err
}

func tableKeyOf(f store.Family, channel reliability.Channel) tableKey {
	return tableKey{f.M(), channel.At(f.K, f.Length()), f.Variant.Shorten, f.Variant.Puncture}
}

func (key tableKey) table(ctx context.Context) (*reliability.Table, error) {
	return tables.get(key, func() (*reliability.Table, error) {
		return reliability.New(ctx, key.link, key.m, code.Variant{Shorten: key.shorten, Puncture: key.puncture})
	})
}

// Table returns the reliabilities of a family's rows on a channel.
func Table(ctx context.Context, f store.Family, channel reliability.Channel) (*reliability.Table, error) {
	return tableKeyOf(f, channel).table(ctx)
}

// reliableList returns the sets of a task of reliable candidates.
func reliableList(ctx context.Context, t task) ([]monomial.Set, error) {
	key := reliableKey{tableKeyOf(t.Family, t.channels[0]), t.space(), t.candidate.Count, t.Limits}
	return reliableLists.get(key, func() ([]monomial.Set, error) {
		table, err := key.table.table(ctx)
		if err != nil {
			return nil, err
		}
		return search.Reliable(ctx, table, key.space.rows, key.space.required(), key.count, key.limits)
	})
}

func counterFor(limits budget.Limits) *measure.Counter {
	counter, _ := counters.get(limits, func() (*measure.Counter, error) { return measure.NewCounter(limits), nil })
	return counter
}
