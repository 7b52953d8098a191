package monomial

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// AppendMask appends the set as ⌈N/8⌉ bytes, row 0 in the top bit of the first.
func (s Set) AppendMask(mask []byte) []byte {
	for i := range (s.N() + 7) / 8 {
		mask = append(mask, bits.Reverse8(uint8(s.words[i>>3]>>(i&7*8))))
	}
	return mask
}

// FromMask reads what AppendMask wrote for a set in m variables.
func FromMask(m int, mask []byte) (Set, error) {
	s := NewSet(m)
	if want := (s.N() + 7) / 8; len(mask) != want {
		return Set{}, fmt.Errorf("the mask has %d bytes, but N = %d needs %d", len(mask), s.N(), want)
	}
	for i, b := range mask {
		s.words[i>>3] |= uint64(bits.Reverse8(b)) << (i & 7 * 8)
	}
	if m < 3 && s.words[0]>>s.N() != 0 {
		return Set{}, fmt.Errorf("the mask marks a row past the last, row %d", s.N()-1)
	}
	return s, nil
}

// Hex returns the set as ⌈N/4⌉ upper-case digits that start at row 0, with 1 for
// a member. For N = 2 the last two bits are zero.
func (s Set) Hex() string {
	const digits = "084C2A6E195D3B7F" // each nibble with its bits reversed
	text := make([]byte, (s.N()+3)/4)
	for i := range text {
		text[i] = digits[s.words[i>>4]>>(i&15*4)&15]
	}
	return string(text)
}

// ParseHex reads what Hex wrote for a set in m variables, in either case and
// with or without "0x".
func ParseHex(m int, text string) (Set, error) {
	digits := strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "0x")
	mask := make([]byte, (len(digits)+1)/2)
	for i, digit := range digits {
		nibble, err := strconv.ParseUint(string(digit), 16, 4)
		if err != nil {
			return Set{}, fmt.Errorf("character %d of the hex mask is %q, which is not a hex digit", i+1, digit)
		}
		mask[i/2] |= byte(nibble) << (4 - i%2*4)
	}
	if want := (1<<m + 3) / 4; len(digits) != want {
		return Set{}, fmt.Errorf("the hex mask has %d digits, but N = %d needs %d", len(digits), 1<<m, want)
	}
	return FromMask(m, mask)
}
