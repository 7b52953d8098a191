package table

import (
	"iter"
	"unicode"
	"unicode/utf8"
)

// runes yields the characters of text, with U+FFFD for each invalid byte.
func runes(text []byte) iter.Seq[rune] {
	return func(yield func(rune) bool) {
		for len(text) > 0 {
			r, size := utf8.DecodeRune(text)
			if !yield(r) {
				return
			}
			text = text[size:]
		}
	}
}

// appendHex appends a code point as four or more hex digits.
func appendHex(out []byte, r rune) []byte {
	for shift := 20; shift >= 0; shift -= 4 {
		if shift < 16 || r>>shift != 0 {
			out = append(out, "0123456789ABCDEF"[r>>shift&15])
		}
	}
	return out
}

// appendVisible appends r, spelled out if it could move a terminal's cursor,
// break a line or reorder the text around it.
func appendVisible(out []byte, r rune) []byte {
	switch {
	case r >= ' ' && r <= '~':
		return append(out, byte(r))
	case r == '\n':
		return append(out, `\n`...)
	case r == '\r':
		return append(out, `\r`...)
	case r == '\t':
		return append(out, `\t`...)
	case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
		return appendHex(append(out, `\u`...), r)
	}
	return utf8.AppendRune(out, r)
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
