package store

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"math/big"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// copyRow appends fields in the binary format of COPY. pgx's CopyFrom would box
// each value and encode each count anew, which costs more than the server's work.
type copyRow []byte

func (r copyRow) begin(fields uint16) copyRow { return binary.BigEndian.AppendUint16(r, fields) }
func (r copyRow) size(bytes int) copyRow      { return binary.BigEndian.AppendUint32(r, uint32(bytes)) }
func (r copyRow) null() copyRow               { return r.size(-1) }
func (r copyRow) int4(v int32) copyRow        { return binary.BigEndian.AppendUint32(r.size(4), uint32(v)) }
func (r copyRow) int8(v int64) copyRow        { return binary.BigEndian.AppendUint64(r.size(8), uint64(v)) }

func (r copyRow) bool(v bool) copyRow {
	if v {
		return append(r.size(1), 1)
	}
	return append(r.size(1), 0)
}

// float8 writes NaN as NULL.
func (r copyRow) float8(v float64) copyRow {
	if math.IsNaN(v) {
		return r.null()
	}
	return r.int8(int64(math.Float64bits(v)))
}

// bytes writes nil as NULL.
func (r copyRow) bytes(v []byte) copyRow {
	if v == nil {
		return r.null()
	}
	return append(r.size(len(v)), v...)
}

// appendNumeric appends a count in the binary format of numeric.
func appendNumeric(buffer []byte, count *big.Int) []byte {
	value := pgtype.Numeric{Int: count, Valid: true}
	plan := pgtype.NumericCodec{}.PlanEncode(nil, pgtype.NumericOID, pgtype.BinaryFormatCode, value)
	buffer, _ = plan.Encode(value, buffer) // fails only for a value that is no pgtype.Numeric
	return buffer
}

// copyIn streams the rows that encode appends, for each of the given indices.
func copyIn(ctx context.Context, tx pgx.Tx, target string, indices []int, encode func(row copyRow, index int) copyRow) error {
	if len(indices) == 0 {
		return nil
	}
	source := &copySource{indices: indices, encode: encode, unread: copyRow("PGCOPY\n\xff\r\n\x00").size(0).size(0)}
	_, err := tx.Conn().PgConn().CopyFrom(ctx, source, "COPY "+target+" FROM STDIN (FORMAT binary)")
	return err
}

type copySource struct {
	indices        []int
	encode         func(copyRow, int) copyRow
	buffer, unread copyRow
}

func (c *copySource) Read(p []byte) (int, error) {
	if len(c.unread) == 0 {
		if len(c.indices) == 0 {
			return 0, io.EOF
		}
		for c.buffer = c.buffer[:0]; len(c.indices) > 0 && len(c.buffer) < len(p)*7/8+1; c.indices = c.indices[1:] {
			c.buffer = c.encode(c.buffer, c.indices[0])
		}
		if len(c.indices) == 0 {
			c.buffer = c.buffer.begin(math.MaxUint16) // the trailer
		}
		c.unread = c.buffer
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}
