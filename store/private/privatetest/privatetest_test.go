package privatetest_test

import (
	"os"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/polarsweep/polarsweep/store/private/privatetest"
)

func TestMain(m *testing.M) { os.Exit(privatetest.Main(m)) }

func TestDatabasesAreSeparateAndUnprivileged(t *testing.T) {
	for range 2 {
		conn, err := pgx.Connect(t.Context(), privatetest.NewDatabase(t))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := conn.Exec(t.Context(), "CREATE TABLE same_name (x int)"); err != nil {
			t.Fatal(err)
		}
		var privileged bool
		const query = "SELECT rolsuper OR rolcreatedb OR rolcreaterole FROM pg_roles WHERE rolname = current_user"
		if err := conn.QueryRow(t.Context(), query).Scan(&privileged); err != nil || privileged {
			t.Errorf("privileged = %v, %v; want false", privileged, err)
		}
	}
}
