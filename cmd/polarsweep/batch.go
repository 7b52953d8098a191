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
// A bad line does not stop it: the error takes the place of the result, so that the
// results stay in step with the lines. But such results replace no file.
func (a *analyst) batch(ctx context.Context, path string, defaults *pflag.FlagSet, list listing) error {
	input, err := openInput(ctx, path)
	if err != nil {
		return badInput(err)
	}
	if path == "-" {
		path = "standard input"
	}
	list.fallback = table.FormatJSON
	return a.write(list.file, func(w io.Writer) error {
		var all []analysis // only where the format is a table
		number, lines, failed := 0, 0, 0
		for line, err := range textfile.Lines(path, input, maxBatchLine) {
			if err != nil {
				return badInput(err)
			}
			if number++; strings.TrimSpace(line) == "" {
				continue
			}
			if lines++; lines == 1 && strings.HasPrefix(strings.TrimSpace(line), "[") {
				return badInputf("%s is a JSON array, but must hold one object a line, as jq -c '.[]' writes them", path)
			}
			found, err := a.lineResult(ctx, fmt.Sprintf("%s, line %d: ", path, number), line, defaults)
			if err != nil {
				return err
			}
			if found.failure != "" {
				failed++
			}
			if list.chosen() != table.FormatJSON {
				all = append(all, found)
			} else if _, err := w.Write(found.batchLine(number, list.columns)); err != nil {
				return err
			}
		}
		if lines == 0 {
			a.say("warning: %s holds no lines", path)
		}
		if err := writeAnalyses(w, list, all); err != nil || failed == 0 {
			return err
		}
		problem := fmt.Sprintf("%d of %s could not be analyzed", failed, counted(lines, "line"))
		if !isStandardOutput(list.file) {
			problem += fmt.Sprintf(", so %s is left as it was; without -o the other results are printed", list.file)
		}
		return badInput(errors.New(problem))
	})
}

// lineResult turns a line's bad input into a failure, which it also says.
func (a *analyst) lineResult(ctx context.Context, place, line string, defaults *pflag.FlagSet) (analysis, error) {
	a.place = place
	defer func() { a.place = "" }()
	found, err := a.analyzeLine(ctx, line, defaults)
	if err == nil || !isBadInput(err) {
		return found, err
	}
	if measure.IsOverBudget(err) {
		err = fmt.Errorf("%w; %s", err, budgetAdvice)
	}
	a.say("%v", err)
	return analysis{failure: err.Error()}, nil
}

func (a analysis) batchLine(number int, columns []string) []byte {
	if a.failure == "" {
		return a.appendJSON(nil, columns)
	}
	return append(table.AppendObject(nil, []string{"line", "error"}, []table.Cell{table.Int(number), table.Text(a.failure)}), '\n')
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
			return analysis{}, badInput(flagError(err))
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
