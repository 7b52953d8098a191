package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/sweeper/textfile"
)

// output says where rows go, and in what form.
type output struct {
	format   table.Format // empty where not given
	fallback table.Format
	file     string
}

func (o *output) register(flags *pflag.FlagSet, fallback table.Format) {
	o.fallback = fallback
	parsedFlag(flags, &o.format, "format", "", "`FORMAT` of the rows: table, csv, json, latex or markdown (default "+string(fallback)+", or by the extension of -o)", table.ParseFormat)
	outputFlag(flags, &o.file, "write to `FILE`, which is replaced only once it is complete")
}

// outputFlag adds -o. It refuses a folder at once, and not after the work.
func outputFlag(flags *pflag.FlagSet, file *string, usage string) {
	parsedFlag(flags, file, "output", "o", usage, func(path string) (string, error) {
		if info, err := os.Stat(path); path == "" || os.IsPathSeparator(path[len(path)-1]) || (err == nil && info.IsDir()) {
			return "", errors.New("it must name a file, and not a folder")
		}
		return path, nil
	})
}

// isStandardOutput reports whether a value of -o names no file.
func isStandardOutput(file string) bool { return file == "" || file == "-" }

// chosen returns the format to write.
func (o output) chosen() table.Format {
	if o.format != "" {
		return o.format
	}
	if format, err := table.ParseFormat(strings.TrimPrefix(filepath.Ext(o.file), ".")); err == nil {
		return format
	}
	return o.fallback
}

// isForPrograms reports whether the format keeps every column and digit.
func (o output) isForPrograms() bool {
	return o.chosen() == table.FormatCSV || o.chosen() == table.FormatJSON
}

// write sends what produce writes to the file, or to standard output.
func (a *app) write(file string, produce func(io.Writer) error) error {
	if isStandardOutput(file) {
		return produce(a.out)
	}
	return textfile.Replace(file, produce)
}

// writeRows writes a table that is already in memory.
func writeRows(w io.Writer, format table.Format, columns []string, rows [][]table.Cell) error {
	writer := table.NewWriter(w, format, columns)
	for _, row := range rows {
		if err := writer.Write(row); err != nil {
			return err
		}
	}
	return writer.Close()
}

func (a *app) print(o output, columns []string, rows [][]table.Cell) error {
	return a.write(o.file, func(w io.Writer) error { return writeRows(w, o.chosen(), columns, rows) })
}

// textOrNull is for a text that is empty where it does not apply.
func textOrNull(text string) table.Cell {
	if text == "" {
		return table.Null()
	}
	return table.Text(text)
}

// intOrNull is for a number that is zero where it is unknown.
func intOrNull[T ~int | ~int64](value T) table.Cell {
	if value == 0 {
		return table.Null()
	}
	return table.Int(value)
}

func ints[T ~int](values []T) []int {
	plain := make([]int, len(values))
	for i, value := range values {
		plain[i] = int(value)
	}
	return plain
}
