// Package migrations holds the schema, as golang-migrate up and down pairs.
//
// A file runs as one transaction, so it must not hold BEGIN, COMMIT or a
// statement that cannot run in a transaction. Never edit a released file.
package migrations

import "embed"

// Files holds the migrations, at its root.
//
//go:embed *.sql
var Files embed.FS
