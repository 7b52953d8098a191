package sweeper

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"slices"

	"github.com/polarsweep/polarsweep/engine/reliability"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
)

// Submit queues what the database lacks of the plan as a run, or resumes an
// unfinished run of the same name and plan, and reports which.
func (p *Plan) Submit(ctx context.Context, db *store.Store, version string) (id store.RunID, resumed bool, err error) {
	digest := sha256.New()
	digest.Write(append([]byte(p.Config.Name), 0))
	var keys []store.ListKey
	for _, list := range p.lists {
		for _, key := range list.listKeys() {
			keys = append(keys, key)
			digest.Write(key[:])
		}
	}
	imports, err := p.importLists(ctx, db)
	if err != nil {
		return 0, false, err
	}
	for _, list := range imports {
		keys = append(keys, list.listKeys()...)
	}
	done, err := db.Done(ctx, keys)
	if err != nil {
		return 0, false, err
	}

	run := store.Submission{Name: p.Config.Name, Config: p.Config.Text, Version: version, Digest: digest.Sum(nil), Engine: EngineVersion}
	for _, list := range slices.Concat(p.lists, imports) {
		for list.PartNo = range max(1, list.Parts) {
			// The last part always runs for an unfinished list, to conclude it.
			t := list.on(func(key store.ListKey) bool {
				return !done.Lists[key] && (!done.Parts[list.part(key)] || list.PartNo == list.Parts-1)
			})
			if len(t.channels) == 0 {
				continue
			}
			spec, err := json.Marshal(t.spec())
			if err != nil {
				return 0, false, err
			}
			run.Tasks = append(run.Tasks, store.NewTask{Title: t.title(), Weight: list.partCost(), Spec: spec})
		}
	}
	return db.Submit(ctx, run)
}

// partCost returns the rough time of the list's current part, in microseconds.
func (list plannedList) partCost() float64 {
	const roundTrips = 5000
	codes := list.codes
	if list.isList() {
		codes = min(list.PartSize, list.codes-list.PartNo*list.PartSize)
	}
	return roundTrips + float64(codes)*list.codeCost()
}

// importLists plans the scoring of imported codes on the plan's channels and to its
// depth, so that they are ranked with the rest whichever came first.
func (p *Plan) importLists(ctx context.Context, db *store.Store) ([]plannedList, error) {
	families, err := db.ImportedFamilies(ctx)
	if err != nil {
		return nil, err
	}
	var lists []plannedList
	for _, sweep := range p.Config.Sweeps {
		for _, size := range sweep.Sizes {
			if !families[store.Family(size)] {
				continue
			}
			t := newTask(sweep, size, config.Candidate{Kind: imported})
			for _, channel := range sweep.Channels {
				sets, err := db.PendingImports(ctx, t.Family, channel, t.Depth)
				if err != nil {
					return nil, err
				}
				for some := range slices.Chunk(sets, 256) {
					list := plannedList{t, len(some)}
					list.channels = []reliability.Channel{channel}
					for _, set := range some {
						list.Hex = append(list.Hex, set.Hex())
					}
					lists = append(lists, list)
				}
			}
		}
	}
	return lists, nil
}
