package table

import (
	"bytes"
	"math"
	"strconv"
)

// precision is a number of significant digits.
type precision int

const (
	roundTrip precision = -1 // the fewest digits that read back as the same float64
	forPeople precision = 4
)

func appendFloat(out []byte, value float64, p precision) []byte {
	size := math.Abs(value)
	switch {
	case math.IsInf(value, 1):
		return append(out, "inf"...)
	case math.IsInf(value, -1):
		return append(out, "-inf"...)
	case p == roundTrip && size >= 1e-4 && size < 1e15:
		return strconv.AppendFloat(out, value, 'f', -1, 64)
	case p == forPeople && size >= 1e3 && size < 1e6:
		return strconv.AppendFloat(out, value, 'f', 0, 64)
	case p == forPeople && size > 0 && size < 1e-3:
		return strconv.AppendFloat(out, value, 'e', int(p)-1, 64)
	}
	return strconv.AppendFloat(out, value, 'g', int(p), 64)
}

// appendPower10 appends 10^log10 in scientific notation without computing it.
func appendPower10(out []byte, log10 float64, p precision) []byte {
	exponent := math.Floor(log10)
	digits := int(p)
	if p == roundTrip {
		// The digits that the exponent takes from the logarithm are lost to the mantissa.
		digits = max(1, 14-int(math.Log10(math.Abs(exponent))))
	}
	start := len(out)
	out = strconv.AppendFloat(out, math.Pow(10, log10-exponent), 'f', digits-1, 64)
	if bytes.HasPrefix(out[start:], []byte("10")) {
		out = append(out[:start], '1')
		exponent++
	}
	if bytes.IndexByte(out[start:], '.') >= 0 {
		out = bytes.TrimSuffix(bytes.TrimRight(out, "0"), []byte("."))
	}
	out = append(out, 'e')
	if exponent > 0 {
		out = append(out, '+')
	}
	return strconv.AppendFloat(out, exponent, 'f', 0, 64)
}

func skipDigits[T string | []byte](text T) T {
	for len(text) > 0 && text[0]-'0' <= 9 {
		text = text[1:]
	}
	return text
}

// isNumber reports whether text is a number in JSON's grammar.
func isNumber[T string | []byte](text T) bool {
	if len(text) > 0 && text[0] == '-' {
		text = text[1:]
	}
	rest := skipDigits(text)
	if whole := len(text) - len(rest); whole == 0 || whole > 1 && text[0] == '0' {
		return false
	}
	if len(rest) > 1 && rest[0] == '.' && rest[1]-'0' <= 9 {
		rest = skipDigits(rest[1:])
	}
	if len(rest) > 1 && rest[0]|0x20 == 'e' {
		rest = rest[1:]
		if len(rest) > 1 && (rest[0] == '+' || rest[0] == '-') {
			rest = rest[1:]
		}
		rest = skipDigits(rest)
	}
	return len(rest) == 0
}
