package figure

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/spectrum"
)

type drawing func(io.Writer, Format, Options) error

func power(exponent int64) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(exponent), nil)
}

// drawings returns one figure of each kind, with values beyond the range of a float64.
func drawings(label string) map[string]drawing {
	front := []Point{{"", 16, power(400), -900}, {"", 16, power(350), -700}, {"", 8, power(1), -1000}}
	terms := []spectrum.Term{{Weight: 0, Count: power(0)}, {Weight: 8, Count: power(3)}, {Weight: 512, Count: power(500)}}
	curve := []RatePoint{{3, 8, power(400), -900, math.NaN()}, {1, 32, power(0), -2000, math.NaN()}, {2, 0, nil, math.Inf(-1), math.NaN()}}
	return map[string]drawing{
		"front": func(w io.Writer, f Format, o Options) error {
			return Front(w, f, o, front, []Point{{label, 4, power(100), -800}})
		},
		"spectra": func(w io.Writer, f Format, o Options) error {
			return Spectra(w, f, o, []Series{{label, spectrum.Spectrum{Terms: terms, ExactThrough: 1024}}, {Label: "none"}})
		},
		"rates": func(w io.Writer, f Format, o Options) error { return Rates(w, f, o, []Curve{{label, curve}}) },
		"hasse": func(w io.Writer, f Format, o Options) error {
			o.Title = label
			return Hasse(w, f, o, monomial.ReedMuller(1, 4))
		},
	}
}

func (d drawing) bytes(t *testing.T, format Format, opts Options) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := d(&file, format, opts); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// texts parses the figure as SVG and returns its runs of text.
func (d drawing) texts(t *testing.T) []string {
	t.Helper()
	var texts []string
	decoder := xml.NewDecoder(bytes.NewReader(d.bytes(t, SVG, Options{})))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			texts = append(texts, "")
			err = decoder.DecodeElement(&texts[len(texts)-1], &start)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func (d drawing) wantTexts(t *testing.T, want ...string) {
	t.Helper()
	texts := d.texts(t)
	for _, one := range want {
		if !slices.Contains(texts, one) {
			t.Errorf("%q is not among %q", one, texts)
		}
	}
}

func TestSameInputSameBytes(t *testing.T) {
	for name, draw := range drawings("label") {
		for _, format := range []Format{PDF, SVG, PNG} {
			if !bytes.Equal(draw.bytes(t, format, Options{}), draw.bytes(t, format, Options{})) {
				t.Errorf("two %s files of the %s figure differ", format, name)
			}
		}
	}
}

func TestSize(t *testing.T) {
	draw := drawings("label")["front"]
	if got, err := png.DecodeConfig(bytes.NewReader(draw.bytes(t, PNG, Options{Width: 4, Height: 3}))); got.Width != 1200 || got.Height != 900 {
		t.Errorf("4 by 3 inches gave %d by %d pixels, %v", got.Width, got.Height, err)
	}
	for name, draw := range drawings("label") {
		for _, opts := range []Options{{Width: -1}, {Width: math.NaN()}, {Height: math.Inf(1)}, {Width: 21}, {Width: 1, Height: 1}} {
			var file bytes.Buffer
			if err := draw(&file, PDF, opts); err == nil || !strings.Contains(err.Error(), "inches") || file.Len() > 0 {
				t.Errorf("%s with %+v: %v, and %d bytes written", name, opts, err, file.Len())
			}
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	const label = "<b>&\"$x_1^{ (é\\β中😀\x00\n\xff"
	for name, draw := range drawings(label) {
		t.Run(name, func(t *testing.T) {
			draw.wantTexts(t, `<b>&"$x_1^{ (é\β中😀\x00\n`+"\uFFFD")

			file := draw.bytes(t, PDF, Options{})
			if !bytes.Contains(file, []byte("/FontFile2")) {
				t.Error("the PDF embeds no font")
			}
			_, stream, _ := bytes.Cut(file, []byte("stream\n"))
			inflater, err := zlib.NewReader(bytes.NewReader(stream))
			if err != nil {
				t.Fatal(err)
			}
			page, err := io.ReadAll(inflater)
			var want []byte
			for _, unit := range utf16.Encode([]rune(`<b>&"$x_1^{ (é\β\u4e2d\U0001f600\x00\n`)) {
				want = append(want, byte(unit>>8), byte(unit))
			}
			if escaped := strings.NewReplacer(`\`, `\\`, "(", `\(`).Replace(string(want)); !strings.Contains(string(page), escaped) {
				t.Errorf("the PDF page lacks the label (%v)", err)
			}
		})
	}
}

func TestLongLabelsWrap(t *testing.T) {
	label := SVG.printable(strings.Repeat("several words ", 8) + strings.Repeat("é", 500))
	joined := ""
	for _, line := range wrap(label, 100) {
		if joined += line[0].chars; line.width(textSize) > 100 {
			t.Errorf("%q is too wide", line[0].chars)
		}
	}
	if strings.ReplaceAll(joined, " ", "") != strings.ReplaceAll(label, " ", "") || !strings.HasSuffix(joined, "…") {
		t.Errorf("%q wrapped to %q", label, joined)
	}
}

func TestExtremeValuesGetAxes(t *testing.T) {
	all := drawings("label")
	all["front"].wantTexts(t, "400", "−1000", " = 16", " = 8", " = 4")
	all["spectra"].wantTexts(t, "500", "512", "none (no count known)")
	all["rates"].wantTexts(t, "400", "−2000", "SC bound")
	if slices.Contains(all["rates"].texts(t), "ML estimate") {
		t.Error("a panel with no known value is drawn")
	}
}

func TestNothingToPlot(t *testing.T) {
	nan := math.NaN()
	var file bytes.Buffer
	for i, err := range []error{
		Front(&file, SVG, Options{}, nil, nil),
		Front(&file, SVG, Options{}, []Point{{"", 8, big.NewInt(0), -1}, {"", 8, power(1), math.Inf(-1)}}, []Point{{Label: "unknown"}}),
		Spectra(&file, SVG, Options{}, nil),
		Spectra(&file, SVG, Options{}, []Series{{}}),
		Rates(&file, SVG, Options{}, nil),
		Rates(&file, SVG, Options{}, []Curve{{"unknown", []RatePoint{{4, 0, nil, nan, nan}}}}),
	} {
		if !errors.Is(err, ErrEmpty) || file.Len() > 0 {
			t.Errorf("case %d: %v, and %d bytes written", i, err, file.Len())
		}
	}
}

func TestNamesOfOnePointAreJoined(t *testing.T) {
	at := func(label string) Point { return Point{label, 8, big.NewInt(664), -1.4556} }
	drawing(func(w io.Writer, f Format, o Options) error {
		return Front(w, f, o, []Point{at("")}, []Point{at("nr"), at("ga"), at("nr"), {Label: "pac"}})
	}).wantTexts(t, "nr, ga", "Not shown: pac")
}

func TestManyNamesGoToTheLegend(t *testing.T) {
	var marked []Point
	for i := range maxNotes + 5 {
		marked = append(marked, Point{"code " + decimal(float64(i), 0), 8, power(int64(i % 6)), -float64(i)})
	}
	drawing(func(w io.Writer, f Format, o Options) error {
		return Front(w, f, o, nil, marked)
	}).wantTexts(t, "(1)", "code 0", "Marked but not named: 5 more")
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a.pdf": PDF, "b.c/d.SVG": SVG, "e.png": PNG, "f.eps": "", "pdf": "", "": ""} {
		if got, err := FormatOf(path); got != want || (err != nil) != (want == "") {
			t.Errorf("FormatOf(%q) = %q, %v", path, got, err)
		}
	}
}
