package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/table"
	"github.com/polarsweep/polarsweep/engine/measure"
	"github.com/polarsweep/polarsweep/sweeper/textfile"
)

// maxBatchLine holds the rows of the longest code several times over.
const maxBatchLine = 4 << 20

// batch analyzes each line of a file, with the command line's flags as defaults.
// A bad line does not stop it: in JSON an object with the error takes the place of
// the result, so that the results stay in step with the lines.
func (a *analyst) batch(ctx context.Context, path string, defaults *pflag.FlagSet, list listing) error {
	input, err := openInput(ctx, path)
	if err != nil {
		return badInput(err)
	}
	if path == "-" {
		path = "standard input"
	}
	list.fallback = table.FormatJSON
	lines, failed := 0, 0
	err = a.write(list.file, func(w io.Writer) error {
		var all []analysis // only where the format is a table
		number := 0
		for line, err := range textfile.Lines(path, input, maxBatchLine) {
			if err != nil {
				return badInput(err)
			}
			if number++; strings.TrimSpace(line) == "" {
				continue
			}
			lines++
			found, err := a.analyzeLine(ctx, line, defaults)
			var result []byte
			switch {
			case err != nil && !isBadInput(err):
				return err
			case err != nil:
				if failed++; measure.IsOverBudget(err) {
					err = fmt.Errorf("%w; %s", err, budgetAdvice)
				}
				a.say("%s, line %d: %v", path, number, err)
				result = append(table.AppendObject(nil, []string{"line", "error"}, []table.Cell{table.Int(number), table.Text(err.Error())}), '\n')
			case list.chosen() == table.FormatJSON:
				result = found.appendJSON(nil, list.columns)
			default:
				all = append(all, found)
			}
			if list.chosen() == table.FormatJSON {
				if _, err := w.Write(result); err != nil {
					return err
				}
			}
		}
		return writeAnalyses(w, list, all)
	})
	if err == nil && failed > 0 {
		err = badInputf("%d of %d lines could not be analyzed", failed, lines)
	}
	return err
}

// openInput returns a file, or standard input for "-". A read from it returns once
// ctx ends, which one from a terminal or a pipe would not.
func openInput(ctx context.Context, path string) (io.Reader, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(context.Cause(ctx)) })
	go func() {
		_, err := io.Copy(writer, file)
		writer.CloseWithError(errors.Join(err, file.Close()))
	}()
	return reader, nil
}

// analyzeLine turns a line's keys into flags, so that both are checked alike.
func (a *analyst) analyzeLine(ctx context.Context, line string, defaults *pflag.FlagSet) (analysis, error) {
	var object map[string]json.RawMessage
	if err := json.Unmarshal([]byte(line), &object); err != nil {
		return analysis{}, badInputf(`the line must be one JSON object, such as {"n":64,"generators":[23,26,37]}: %w`, err)
	}
	var request analysisFlags
	flags := pflag.NewFlagSet("line", pflag.ContinueOnError)
	request.register(flags)
	values := map[string]string{}
	defaults.Visit(func(flag *pflag.Flag) {
		if flags.Lookup(flag.Name) != nil {
			values[flag.Name] = flag.Value.String()
		}
	})
	for _, key := range slices.Sorted(maps.Keys(object)) {
		name := strings.ReplaceAll(strings.ToLower(key), "_", "-")
		if flags.Lookup(name) == nil {
			return analysis{}, badInputf("unknown key %q: the keys are the flags of analyze, such as n, generators and channel", key)
		}
		if !bytes.Equal(object[key], []byte("null")) {
			values[name] = flagText(object[key])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := flags.Set(name, values[name]); err != nil {
			return analysis{}, badInput(err)
		}
	}
	found, err := a.analyze(ctx, &request)
	if err != nil {
		return analysis{}, err
	}
	if len(found) > 1 {
		return analysis{}, badInputf("the file holds %d codes, but a line gives one result", len(found))
	}
	return found[0], nil
}

// flagText writes a JSON value as it would stand on the command line. A number
// keeps its text, so that 8.7 is refused as a K.
func flagText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil && value[0] == '"' {
		return text
	}
	var items []json.RawMessage
	if json.Unmarshal(value, &items) != nil || value[0] != '[' || slices.ContainsFunc(items, func(item json.RawMessage) bool { return item[0] == '[' }) {
		return string(value)
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = flagText(item)
	}
	return strings.Join(texts, ",")
}
