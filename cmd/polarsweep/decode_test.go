package main

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/clitest"
)

// printedCode is a code as analyze, best and front print it, and as engine/testdata has it.
type printedCode struct {
	N, Length, K    int
	Channel         string
	Rows            []int
	Generators      []int
	Hex             string
	Labels          []string
	Decreasing      bool
	Certified       bool
	WMin            int               `json:"w_min"`
	AWMin           string            `json:"a_wmin"`
	Spectrum, Parts map[string]string // of counts
	ExactThrough    int               `json:"exact_through"`
	SCBound         float64           `json:"sc_bound"`
	MLEstimate      float64           `json:"ml_estimate"`
	Log10SC         *float64          `json:"log10_sc_bound"`
	Log10ML         *float64          `json:"log10_ml_estimate"`
}

// decodeAll reads a JSON array, or one value a line.
func decodeAll[T any](t testing.TB, text string) []T {
	t.Helper()
	if !strings.HasPrefix(text, "[") {
		text = "[" + strings.ReplaceAll(strings.TrimSpace(text), "\n", ",") + "]"
	}
	var values []T
	if err := json.Unmarshal([]byte(text), &values); err != nil {
		t.Fatalf("%v in %.200s", err, text)
	}
	return values
}

// decodeCSV returns each row by the names of its columns.
func decodeCSV(t testing.TB, text string) (rows []map[string]string) {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(text))
	header, err := reader.Read()
	for err == nil {
		var cells []string
		if cells, err = reader.Read(); err == nil {
			row := map[string]string{}
			for i, name := range header {
				row[name] = cells[i]
			}
			rows = append(rows, row)
		}
	}
	if err != io.EOF {
		t.Fatalf("%v in %.200s", err, text)
	}
	return rows
}

// mustLine is User.Must for arguments that hold no space.
func mustLine(u *clitest.User, line string) string { return u.Must(strings.Fields(line)...) }

// analyzeBatch returns one result for each line.
func analyzeBatch(t testing.TB, u *clitest.User, lines []string, flags ...string) []printedCode {
	t.Helper()
	file := u.Write("batch.jsonl", strings.Join(lines, "\n"))
	results := decodeAll[printedCode](t, u.Must(append([]string{"analyze", "--batch", file}, flags...)...))
	if len(results) != len(lines) {
		t.Fatalf("%d results for %d lines", len(results), len(lines))
	}
	return results
}

func isNear(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

// sameDatabase returns a user who shares another's database, but not the folder.
func sameDatabase(t testing.TB, owner *clitest.User) *clitest.User {
	u := clitest.NewPrivateUser(t)
	u.URL, u.Env = owner.URL, append(u.Env, "POLARSWEEP_DATABASE_URL="+owner.URL)
	return u
}
