package table

import "bytes"

// AppendObject appends one row as a JSON object on a single line.
func AppendObject(out []byte, columns []string, row []Cell) []byte {
	return append(out, bytes.TrimPrefix(newJSONEncoder(columns).row(nil, row), []byte("\n"))...)
}
