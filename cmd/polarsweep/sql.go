package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/store"
	"github.com/polarsweep/polarsweep/sweeper/config"
	"github.com/polarsweep/polarsweep/sweeper/textfile"
)

func (a *app) sqlCommand() *cobra.Command {
	var out output
	command := &cobra.Command{
		Use:   "sql QUERY",
		Short: "Run a read-only SQL query",
		Long: `Runs one statement in a read-only transaction. The views are codes, spectra, rankings,
fronts, union_bounds and runs, and the functions best_codes, front_codes and row_changes.
A QUERY of - is read from standard input.`,
		Example: `  polarsweep sql "select n, count(*) from codes group by n order by n"
  polarsweep sql "select * from fronts where n = 128" -o fronts.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			sql, err := queryText(command.Context(), args[0])
			if err != nil {
				return badInput(err)
			}
			return a.query(command.Context(), sql, out)
		},
	}
	out.register(command.Flags(), table.FormatTable)
	return command
}

const maxQueryBytes = 16 << 20

// queryText returns the argument, or for "-" what standard input holds.
func queryText(ctx context.Context, sql string) (string, error) {
	if sql == "-" {
		input, err := openInput(ctx, sql)
		if err != nil {
			return "", err
		}
		data, err := io.ReadAll(io.LimitReader(input, maxQueryBytes+1))
		if err = cmp.Or(err, textfile.CheckSize("the query", int64(len(data)), maxQueryBytes)); err != nil {
			return "", err
		}
		if data, _, err = textfile.Decode("the query", data); err != nil {
			return "", err
		}
		sql = string(data)
	}
	if strings.TrimSpace(sql) == "" {
		return "", errors.New(`the query is empty: give one such as "select * from fronts"`)
	}
	return sql, nil
}

// writeExport writes one of a config's exports.
func (a *app) writeExport(ctx context.Context, export config.Export) error {
	return a.query(ctx, export.Query, output{format: table.Format(export.Format), file: export.File})
}

func (a *app) query(ctx context.Context, sql string, out output) error {
	db, err := a.store(ctx)
	if err != nil {
		return err
	}
	return a.write(out.file, func(w io.Writer) error {
		var writer *table.Writer
		var cells []table.Cell
		err := db.Query(ctx, sql,
			func(columns []string) { writer = table.NewWriter(w, out.chosen(), columns) },
			func(fields []store.Field) error {
				cells = cells[:0]
				for _, field := range fields {
					cells = append(cells, sqlCell(field))
				}
				return writer.Write(cells)
			})
		if err != nil {
			return err
		}
		return writer.Close()
	})
}

func sqlCell(field store.Field) table.Cell {
	if field.Null {
		return table.Null()
	}
	switch field.Kind {
	case store.BoolColumn:
		return table.Bool(field.Text == "t")
	case store.NumericColumn:
		if strings.Trim(field.Text, "0123456789") == "" {
			return table.Count(field.Text)
		}
		return table.Number(field.Text)
	case store.IntegerColumn:
		return table.Number(field.Text)
	case store.FloatColumn:
		if value, err := strconv.ParseFloat(field.Text, 64); err == nil {
			return table.Float(value)
		}
	case store.JSONColumn:
		return table.JSON(field.Text)
	case store.TextListColumn:
		return table.Texts(field.Items)
	case store.IntegerListColumn:
		values := make([]int, len(field.Items))
		for i, item := range field.Items {
			values[i], _ = strconv.Atoi(item) // the server wrote an integer
		}
		return table.Ints(values)
	}
	return table.Text(field.Text)
}
