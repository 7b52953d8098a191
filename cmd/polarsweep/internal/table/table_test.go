package table

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"strings"
	"testing"
	"unicode"
)

var formats = []Format{FormatTable, FormatCSV, FormatJSON, FormatLaTeX, FormatMarkdown}

func render(t testing.TB, format Format, columns []string, rows ...[]Cell) string {
	t.Helper()
	var out strings.Builder
	w := NewWriter(&out, format, columns)
	for _, row := range rows {
		if err := w.Write(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func ExampleWriter() {
	for _, format := range formats {
		w := NewWriter(os.Stdout, format, []string{"a_wmin", "labels", "sc_bound"})
		if err := errors.Join(w.Write([]Cell{Count("920"), Texts([]string{"nr", "rm"}), Float(1.23456e-5)}), w.Close()); err != nil {
			panic(err)
		}
	}
	// Output:
	// a_wmin  labels   sc_bound
	//    920  nr rm   1.235e-05
	// a_wmin,labels,sc_bound
	// 920,nr rm,1.23456e-05
	// [
	// {"a_wmin":"920","labels":["nr","rm"],"sc_bound":1.23456e-05}
	// ]
	// % Needs \usepackage{booktabs}
	// \begin{tabular}{rlr}
	// \toprule
	// a\_wmin & labels & sc\_bound \\
	// \midrule
	// $920$ & nr rm & $1.235\times10^{-5}$ \\
	// \bottomrule
	// \end{tabular}
	// | a_wmin | labels | sc_bound |
	// | --: | :-- | --: |
	// | 920 | nr rm | 1.235e-05 |
}

func TestCells(t *testing.T) {
	huge := "99996" + strings.Repeat("0", 400)
	for _, c := range []struct {
		cell                       Cell
		csv, json, latex, markdown string
	}{
		{Null(), `""`, `null`, `--`, ``},
		{Bool(true), `true`, `true`, `true`, `true`},
		{Int(-3), `-3`, `-3`, `$-3$`, `-3`},
		{Count(huge), huge, `"` + huge + `"`, `${\approx}1.000\times10^{405}$`, huge},
		{Number("-3.20"), `-3.20`, `-3.20`, `$-3.20$`, `-3.20`},
		{Number("NaN"), `""`, `null`, `--`, ``},
		{Number("=1"), `'=1`, `"=1"`, `=1`, `=1`},
		{Number("-Infinity"), `-inf`, `null`, `$-\infty$`, `-inf`},
		{Float(math.NaN()), `""`, `null`, `--`, ``},
		{Float(25472.25), `25472.25`, `25472.25`, `$25472$`, `25472`},
		{Float(1234567), `1234567`, `1234567`, `$1.235\times10^{6}$`, `1.235e+06`},
		{Power10(-3), `0.001`, `0.001`, `$0.001$`, `0.001`},
		{Power10(math.Inf(-1)), `0`, `0`, `$0$`, `0`},
		{Power10(-4000 + math.Log10(1.234)), `1.234e-4000`, `1.234e-4000`, `$1.234\times10^{-4000}$`, `1.234e-4000`},
		{Power10(-320.000001), `9.99997697418e-321`, `9.99997697418e-321`, `$1\times10^{-320}$`, `1e-320`},
		{Power10(400), `1e+400`, `null`, `$1\times10^{400}$`, `1e+400`},
		{Ints([]int{23, 26}), `23 26`, `[23,26]`, `23 26`, `23 26`},
		{Ints(nil), `""`, `[]`, ``, ``},
		{Texts([]string{"@a", "b,c"}), `"'@a b,c"`, `["@a","b,c"]`, `@a b,c`, `@a b,c`},
		{Counts([]int{8, 12}, []string{"920", "25472"}), `8:920 12:25472`, `{"8":"920","12":"25472"}`, `8:920 12:25472`, `8:920 12:25472`},
		{JSON("{\"a\":\n 1}"), `"{""a"":1}"`, `{"a":1}`, `\{\texttt{\char34}a\texttt{\char34}:1\}`, `{"a":1}`},
		{Text("-3.2"), `-3.2`, `"-3.2"`, `-3.2`, `-3.2`},
		{Text("-3+A1"), `'-3+A1`, `"-3+A1"`, `-3+A1`, `-3+A1`},
		{Text("[*_|<b>--"), `[*_|<b>--`, `"[*_|<b>--"`, `{[}{*}\_\textbar{}\textless{}b\textgreater{}-{}-`, `\[\*\_\|&lt;b&gt;--`},
		{Text("ăí中\x1b"), "ăí中\x1b", `"ăí中\u001B"`, `\u{a}\'{\i}{[}U+4E2D]{[}U+001B]`, `ăí中\u001B`},
	} {
		for format, want := range map[Format]string{
			FormatCSV: "x\n" + c.csv + "\n", FormatJSON: `{"x":` + c.json + "}\n",
			FormatLaTeX: "\\midrule\n" + c.latex + " \\\\\n", FormatMarkdown: "\n| " + c.markdown + " |\n",
		} {
			if got := render(t, format, []string{"x"}, []Cell{c.cell}); !strings.Contains(got, want) {
				t.Errorf("%s: got %q, want it to hold %q", format, got, want)
			}
		}
	}
}

func TestNoRows(t *testing.T) {
	for format, want := range map[Format]string{FormatTable: "a  b\n", FormatCSV: "a,b\n", FormatJSON: "[]\n"} {
		if got := render(t, format, []string{"a", "b"}); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

func TestRepeatedColumnsKeepTheirValuesInJSON(t *testing.T) {
	if got := render(t, FormatJSON, []string{"a", "a"}, []Cell{Int(1), Int(2)}); !strings.Contains(got, `{"a":1,"a_2":2}`) {
		t.Errorf("got %s", got)
	}
}

func TestAlignedTableStreamsPastItsHeldRows(t *testing.T) {
	rows := make([][]Cell, heldRows+2)
	for i := range rows {
		rows[i] = []Cell{Text("中"), Int(i)}
	}
	lines := strings.Split(render(t, FormatTable, []string{"name", "i"}, rows...), "\n")
	if len(lines) != len(rows)+2 || lines[1] != "中      0" || lines[len(rows)] != "中    1001" {
		t.Errorf("got %d lines, from %q to %q", len(lines), lines[1], lines[len(lines)-2])
	}
}

func TestErrors(t *testing.T) {
	reader, broken := io.Pipe()
	reader.CloseWithError(os.ErrPermission)
	if err := NewWriter(broken, FormatCSV, []string{"a"}).Close(); !errors.Is(err, os.ErrPermission) {
		t.Errorf("a failed write gave %v", err)
	}
	if NewWriter(io.Discard, FormatCSV, []string{"a"}).Write(nil) == nil {
		t.Error("a short row was accepted")
	}
	if NewWriter(io.Discard, "xml", nil).Close() == nil {
		t.Error("an unknown format was accepted")
	}
}

func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"", "=1+1", "'=1", "''-x", " @a", "-3.2", "'-3.2", "a\"b,\nc", "\t", "\x1b[2J", "\xff", "a;=1", "\u202e"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want := string([]rune(text))
		write := func(format Format) string {
			return render(t, format, []string{"a", "b"}, []Cell{Text(text), Number(text)})
		}

		records, err := csv.NewReader(strings.NewReader(write(FormatCSV))).ReadAll()
		if err != nil || Unguard(records[1][0]) != strings.ReplaceAll(want, "\r\n", "\n") && !strings.Contains(want, "\r") {
			t.Fatalf("CSV gave %q, %v", records, err)
		}
		if field := records[1][0]; field != "" && strings.ContainsAny(field[:1], "=+-@\t\r") && !json.Valid([]byte(field)) {
			t.Fatalf("CSV holds the formula %q", field)
		}
		var objects []struct{ A string }
		if err := json.Unmarshal([]byte(write(FormatJSON)), &objects); err != nil || objects[0].A != want {
			t.Fatalf("JSON gave %q, %v", objects, err)
		}
		for format, lines := range map[Format]int{FormatTable: 2, FormatMarkdown: 3} {
			if got := write(format); strings.ContainsFunc(strings.Replace(got, "\n", "", lines), unicode.IsControl) {
				t.Fatalf("%s holds a control character: %q", format, got)
			}
		}
		if got := write(FormatLaTeX); strings.ContainsFunc(got, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) {
			t.Fatalf("LaTeX is not ASCII: %q", got)
		}
	})
}

func exportRow() ([]string, []Cell) {
	row := []Cell{
		Int(128), Int(128), Int(64), Text("awgn:ebn0=3"), Null(), Null(), Null(), Null(), Int(8), Count("688"),
		Power10(-1.4567), Float(-1.4567), Float(1.0234567891), Power10(-2.3456), Float(-2.3456), Ints([]int{27, 56, 69}),
		Text("000000170117177F0117177F177F7FFF"), Texts([]string{"=é", "rm"}), Bool(true), Counts([]int{8, 12}, []string{"688", "5376"}),
	}
	return make([]string, len(row)), row
}

func TestRowsDoNotAllocate(t *testing.T) {
	columns, row := exportRow()
	for _, format := range formats[1:] {
		w := NewWriter(io.Discard, format, columns)
		if allocations := testing.AllocsPerRun(2000, func() { _ = w.Write(row) }); allocations > 0 {
			t.Errorf("%s allocates %v times a row", format, allocations)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	columns, row := exportRow()
	for _, format := range formats {
		b.Run(string(format), func(b *testing.B) {
			w := NewWriter(io.Discard, format, columns)
			for b.Loop() {
				if err := w.Write(row); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
