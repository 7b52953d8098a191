package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wide(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

const clean = "n: 8\n\ncafé €\n"

var savedForms = map[string]Encoding{
	clean: UTF8, "\uFEFFn: 8\r\n\r\ncafé €\r\n": UTF8, "n: 8\r\rcafé €\r": UTF8, "n: 8\n\ncaf\xE9 \x80\n": Windows1252,
	"n: 8\n\ncafé \x80\n":                     Windows1252,
	wide(binary.LittleEndian, "\uFEFF"+clean): UTF16, wide(binary.BigEndian, "\uFEFF"+clean): UTF16,
	wide(binary.LittleEndian, clean): UTF16, wide(binary.BigEndian, clean): UTF16,
}

func TestSavedFormsReadAlike(t *testing.T) {
	for data, want := range savedForms {
		if text, found, err := Decode("f", []byte(data)); string(text) != clean || found != want || err != nil {
			t.Errorf("Decode(%q) = %q, %s, %v", data, text, found, err)
		}
		var lines []string
		for line, err := range Lines("f", iotest.OneByteReader(strings.NewReader(data)), 100) {
			check(t, err)
			lines = append(lines, line)
		}
		if !slices.Equal(lines, []string{"n: 8", "", "café €"}) {
			t.Errorf("Lines(%q) = %q", data, lines)
		}
	}
}

func TestRefusals(t *testing.T) {
	for data, want := range map[string]string{"PK\x03\x04": "workbook", "\x1F\x8B": "gzip", "some\x00text": "zero byte"} {
		if _, _, err := Decode("f", []byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", data, err)
		}
	}
	var last error
	for _, err := range Lines("f", strings.NewReader("ok\n"+strings.Repeat("x", 9000)), 100) {
		last = err
	}
	if last == nil || !strings.HasPrefix(last.Error(), "f:2:") {
		t.Errorf("a long line gave %v", last)
	}
	path := filepath.Join(t.TempDir(), "f")
	check(t, os.WriteFile(path, []byte("12345"), 0o600))
	if data, err := ReadBytes(path, 5); string(data) != "12345" || err != nil {
		t.Errorf("a file at the limit gave %q, %v", data, err)
	}
	if _, err := ReadBytes(path, 4); err == nil || !strings.Contains(err.Error(), "limit of 4 bytes") {
		t.Errorf("a file past the limit gave %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for data := range savedForms {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		before := bytes.Clone(data)
		text, _, err := Decode("f", data)
		if err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00")) || !bytes.Equal(data, before) {
			t.Fatalf("%q gave %q", before, text)
		}
	})
}

func writing(text string, failure error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, failure)
	}
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want || err != nil {
		t.Errorf("%s holds %.20q, %v; want %q", path, got, err, want)
	}
}

func TestReplaceOnlyWhenComplete(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new", "folders")
	path := filepath.Join(folder, "best.csv")
	check(t, Replace(path, writing("old", nil)))
	if err := Replace(path, writing(strings.Repeat("half", 9000), io.ErrUnexpectedEOF)); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a failed write gave %v", err)
	}
	expectContent(t, path, "old")
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
	if Replace(folder, writing("", nil)) == nil {
		t.Error("a folder was replaced")
	}
}

func TestReplaceKeepsLinksAndMode(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, errors.Join(os.Symlink("data/target", "link"), os.Symlink("loop", "loop")))
	check(t, Replace("link", writing("old", nil)))
	check(t, os.Chmod("data/target", 0o662))
	check(t, Replace("link", writing("new", nil)))
	expectContent(t, "data/target", "new")
	if info, err := os.Stat("link"); err != nil || info.Mode().Perm() != 0o662 {
		t.Errorf("got %v, %v", info, err)
	}
	if Replace("loop", writing("", nil)) == nil {
		t.Error("a loop of links was accepted")
	}
}

func TestReplaceWritesThroughADescriptor(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no /dev/fd")
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	check(t, err)
	check(t, writing("first ", nil)(file))
	check(t, Replace(fmt.Sprintf("/dev/fd/%d", file.Fd()), writing("second", nil)))
	check(t, file.Close())
	expectContent(t, file.Name(), "first second")
}
