package store

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/polarsweep/polarsweep/store/private/privatetest"
)

func query(t *testing.T, s *Store, sql string) (string, error) {
	t.Helper()
	var text strings.Builder
	err := s.Query(t.Context(), sql, func(columns []string) { fmt.Fprint(&text, columns) }, func(fields []Field) error {
		_, err := fmt.Fprint(&text, fields)
		return err
	})
	return text.String(), err
}

func TestQueriesCannotWrite(t *testing.T) {
	t.Parallel()
	s := open(t, privatetest.NewDatabase(t))
	_, err := s.Commit(t.Context(), Outcome{Batches: []*Batch{sampleBatch(t, 3, 4)}})
	must(t, err)
	for _, sql := range []string{
		"DELETE FROM score", "DROP VIEW codes", "TRUNCATE score", "SELECT 1 AS x INTO mine", "COMMIT; DELETE FROM score",
		"WITH gone AS (DELETE FROM score RETURNING 1) SELECT * FROM gone", "EXPLAIN ANALYZE DELETE FROM score",
		"SET TRANSACTION READ WRITE", "SELECT set_config('transaction_read_only', 'off', true)",
		"DO $$ BEGIN COMMIT; DELETE FROM score; END $$", "SELECT nextval('run_run_id_seq')", "COMMIT", "",
	} {
		_, err := query(t, s, sql)
		if _, ok := errors.AsType[*RequestError](err); !ok {
			t.Errorf("%s: got %v", sql, err)
		}
	}
	expect(t, s, "SELECT count(*) FROM codes JOIN rankings USING (code_id)", "2")
}

func TestQueriesKeepKindsAndNulls(t *testing.T) {
	t.Parallel()
	s := open(t, privatetest.NewDatabase(t))
	for sql, want := range map[string]string{
		`SELECT 1 AS a WHERE false`:                  "[a]",
		`SELECT NULL::int AS a, '' AS b`:             fmt.Sprint([]string{"a", "b"}) + fmt.Sprint([]Field{{Kind: IntegerColumn, Null: true}, {}}),
		`SELECT ARRAY['x y', 'z'] AS a`:              "[a]" + fmt.Sprint([]Field{{Kind: TextListColumn, Text: `{"x y",z}`, Items: []string{"x y", "z"}}}),
		`SELECT (2::numeric ^ 70)::numeric(30) AS a`: "[a]" + fmt.Sprint([]Field{{Kind: NumericColumn, Text: "1180591620717411303424"}}),
	} {
		if got, err := query(t, s, sql); err != nil || got != want {
			t.Errorf("%s: got %s, %v, want %s", sql, got, err, want)
		}
	}
}

func TestBestCodesReadsItsArguments(t *testing.T) {
	t.Parallel()
	s := open(t, privatetest.NewDatabase(t))
	_, err := s.Commit(t.Context(), Outcome{Batches: []*Batch{sampleBatch(t, 3, 4)}})
	must(t, err)
	expect(t, s, "SELECT count(*) FROM best_codes(8, 4, 'BEC:eps=3.0e-1')", "2")
	expect(t, s, "SELECT count(*) FROM front_codes(8, 4, 'bec:eps=0.31')", "0")
	for arguments, want := range map[string]string{
		"'speed'": "must be sc, distance", "alpha => 'NaN'": "alpha is NaN", "max_sc_ratio => 0.5": "below 1", "max_sc_ratio => 'NaN'": "NaN",
		"no_worse_than => 'nr'": "has the label 'nr'",
	} {
		if _, err := query(t, s, "SELECT * FROM best_codes(8, 4, 'bec:eps=0.3', "+arguments+")"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", arguments, err, want)
		}
	}
}
