package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/store"
)

// status is the state of the database's runs, in the shape of the JSON output.
type status struct {
	Runs      []runStatus      `json:"runs"`
	Schedules []store.Schedule `json:"schedules"`
	Workers   []store.Worker   `json:"workers"`
}

type runStatus struct {
	store.Run
	Failures []store.Failure `json:"failures"`
	Notes    []store.Note    `json:"notes"`
}

func (a *app) statusCommand() *cobra.Command {
	var out output
	latest := 10
	command := &cobra.Command{
		Use:   "status [RUN]",
		Short: "Show the progress of runs, their failures, the next slots and the workers",
		Example: `  polarsweep status
  polarsweep status 1 --format json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			found, err := a.status(command.Context(), args, latest)
			if err != nil {
				return err
			}
			if len(found.Workers) == 0 && slices.ContainsFunc(found.Runs, func(run runStatus) bool { return run.State.IsActive() }) {
				a.say("no worker is alive: polarsweep worker, or the same sweep again, carries on")
			}
			return a.write(out.file, func(w io.Writer) error { return found.write(w, out.chosen()) })
		},
	}
	parsedFlag(command.Flags(), &latest, "limit", "", "show the latest `COUNT` runs, and every unfinished one (default 10)", wholeFrom(0))
	out.register(command.Flags(), table.FormatTable)
	return command
}

func (a *app) status(ctx context.Context, args []string, latest int) (found status, err error) {
	db, err := a.store(ctx)
	if err != nil {
		return status{}, err
	}
	runs := make([]store.Run, 1)
	if len(args) == 0 {
		runs, err = db.Runs(ctx, latest)
	} else {
		var id store.RunID
		if id, err = runNamed(ctx, db, args[0]); err == nil {
			runs[0], err = db.Run(ctx, id)
		}
	}
	if err != nil {
		return status{}, err
	}
	found.Runs = make([]runStatus, len(runs))
	for i, run := range runs {
		found.Runs[i].Run = run
		if found.Runs[i].Failures, err = db.Failures(ctx, run.ID); err != nil {
			return status{}, err
		}
		if found.Runs[i].Notes, err = db.Notes(ctx, run.ID); err != nil {
			return status{}, err
		}
	}
	if found.Schedules, err = db.Schedules(ctx); err != nil {
		return status{}, err
	}
	found.Workers, err = db.Workers(ctx)
	return found, err
}

// runNamed reads a run's number or name.
func runNamed(ctx context.Context, db *store.Store, text string) (store.RunID, error) {
	if id, err := strconv.ParseInt(text, 10, 64); err == nil {
		return store.RunID(id), nil
	}
	return db.RunNamed(ctx, text)
}

// write prints JSON whole, CSV as the runs alone, and other formats as a table for
// each part that has rows.
func (s status) write(w io.Writer, format table.Format) error {
	if format == table.FormatJSON {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(s)
	}
	for i, part := range s.sections() {
		if i > 0 && (format == table.FormatCSV || len(part.rows) == 0) {
			continue
		}
		if i > 0 {
			fmt.Fprintln(w)
		}
		if err := writeRows(w, format, part.columns, part.rows); err != nil {
			return err
		}
	}
	return nil
}

func (s status) sections() []section {
	runs := section{columns: []string{
		"run_id", "name", "state", "percent", "jobs", "jobs_done", "jobs_failed", "codes_stored", "codes_per_second", "seconds_left", "started_at", "finished_at",
	}}
	failures := section{columns: []string{"run_id", "failed_job", "attempts", "cause"}}
	for _, run := range s.Runs {
		runs.rows = append(runs.rows, []table.Cell{
			table.Int(run.ID), table.Text(run.Name), table.Text(string(run.State)), table.Int(int(100 * run.Fraction)),
			table.Int(run.Jobs), table.Int(run.JobsDone), table.Int(run.JobsFailed), table.Int(run.Stored),
			roundedCell(run.CodesPerSecond), roundedCell(run.SecondsLeft), timeCell(run.StartedAt), timeCell(run.FinishedAt),
		})
		for _, failure := range run.Failures {
			failures.rows = append(failures.rows, []table.Cell{table.Int(run.ID), table.Text(failure.Job), table.Int(failure.Attempts), table.Text(failure.Cause)})
		}
		if run.State == store.Paused && run.Error != "" {
			failures.rows = append(failures.rows, []table.Cell{table.Int(run.ID), table.Null(), table.Null(), table.Text(run.Error)})
		}
	}
	schedules := section{columns: []string{"schedule", "cron", "timezone", "next_slot", "error"}}
	for _, schedule := range s.Schedules {
		schedules.rows = append(schedules.rows, []table.Cell{
			table.Text(schedule.Name), table.Text(schedule.Cron), table.Text(schedule.Timezone), timeCell(&schedule.NextSlot), textOrNull(schedule.Error),
		})
	}
	workers := section{columns: []string{"worker", "pid", "cores", "engine"}}
	for _, worker := range s.Workers {
		workers.rows = append(workers.rows, []table.Cell{table.Text(worker.Host), table.Int(worker.PID), table.Int(worker.Cores), table.Int(worker.Engine)})
	}
	return []section{runs, failures, schedules, workers}
}

func roundedCell(value *float64) table.Cell {
	if value == nil {
		return table.Null()
	}
	if *value < 10 {
		return table.Float(*value)
	}
	return table.Int(int64(math.Round(*value)))
}

func timeCell(moment *time.Time) table.Cell {
	if moment == nil {
		return table.Null()
	}
	return table.Text(moment.UTC().Format(time.RFC3339))
}

func (a *app) cancelCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "cancel RUN",
		Short:   "End a run, by its number or name, and keep what it has stored",
		Example: `  polarsweep cancel 7`,
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			db, err := a.store(ctx)
			if err != nil {
				return err
			}
			id, err := runNamed(ctx, db, args[0])
			if err != nil {
				return err
			}
			if err := db.Cancel(ctx, id); err != nil {
				return err
			}
			a.say("run %d is cancelled; what it stored is kept", id)
			return nil
		},
	}
}
