// Package code defines a code: a set of unfrozen rows, and the precoders and
// patterns around it.
//
// Encoding runs in this order. The data and then its CRC fill the unfrozen rows
// of v, ascending. The PAC precoder turns v into u. Shortened rows of u are set
// to zero, whatever the precoder gives. Then x = u·F^⊗m, and the shortened and
// punctured positions are left out.
package code

import (
	"errors"
	"fmt"
	"strings"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// Variant is all of a code's identity but its rows. The zero value is the plain
// code. Variants can be compared with ==.
type Variant struct {
	Shorten  Pattern
	Puncture Pattern
	PAC      Taps
	CRC      CRC
}

// ParseVariant reads the four parts of a variant; an empty text leaves one out.
func ParseVariant(shorten, puncture, pac, crc string) (Variant, error) {
	var v Variant
	var errs [4]error
	if shorten != "" {
		v.Shorten, errs[0] = ParseShortening(shorten)
	}
	if puncture != "" {
		v.Puncture, errs[1] = ParsePuncturing(puncture)
	}
	if pac != "" {
		v.PAC, errs[2] = ParseTaps(pac)
	}
	if crc != "" {
		v.CRC, errs[3] = ParseCRC(crc)
	}
	return v, errors.Join(errs[:]...)
}

// IsPlain reports whether the variant has no precoder and no pattern.
func (v Variant) IsPlain() bool { return v == Variant{} }

// Length returns the number of positions sent from a mother code of length n.
func (v Variant) Length(n int) int { return n - v.Shorten.Count - v.Puncture.Count }

// Check refuses patterns that do not fit a mother code in m variables.
func (v Variant) Check(m int) error {
	if v.Shorten.Count != 0 && v.Shorten.Kind != Last && v.Shorten.Kind != BitReversed {
		return fmt.Errorf("pattern %s cannot shorten: it must be bitrev:S or last:S", v.Shorten)
	}
	if v.Puncture.Count != 0 && v.Puncture.Kind != First {
		return fmt.Errorf("pattern %s cannot puncture: it must be first:S", v.Puncture)
	}
	for _, pattern := range []Pattern{v.Shorten, v.Puncture} {
		if pattern.Count < 0 {
			return fmt.Errorf("pattern %s must not leave out a negative number of positions", pattern)
		}
		if pattern.Count >= 1<<m {
			return fmt.Errorf("pattern %s leaves nothing to send: it must be shorter than N = %d", pattern, 1<<m)
		}
	}
	punctured := v.Puncture.Positions(m)
	for position := range v.Shorten.Positions(m).All() {
		if punctured.Has(position) {
			return fmt.Errorf("shortening %s and puncturing %s overlap at position %d", v.Shorten, v.Puncture, position)
		}
	}
	if v.Length(1<<m) < 1 {
		return fmt.Errorf("shortening %s and puncturing %s leave nothing of N = %d to send", v.Shorten, v.Puncture, 1<<m)
	}
	return nil
}

// String spells the variant out, as in "shorten=last:4 pac=1011011" or "plain".
func (v Variant) String() string {
	var parts []string
	for _, part := range [][2]string{
		{"shorten", v.Shorten.String()}, {"puncture", v.Puncture.String()}, {"pac", v.PAC.String()}, {"crc", v.CRC.String()},
	} {
		if part[1] != "" {
			parts = append(parts, part[0]+"="+part[1])
		}
	}
	if parts == nil {
		return "plain"
	}
	return strings.Join(parts, " ")
}

// Code is a binary linear code built on the polar transform.
type Code struct {
	// Rows holds the unfrozen rows, CRC rows included, and no shortened row.
	Rows monomial.Set
	Variant
}

// New returns the code on the given rows, less those that the variant shortens.
// It refuses a code with no data rows, and puncturing that maps two codewords to
// one with a *CollisionError.
func New(rows monomial.Set, v Variant) (Code, error) {
	if err := v.Check(rows.M()); err != nil {
		return Code{}, err
	}
	c := Code{Rows: rows.Without(v.Shorten.Positions(rows.M())), Variant: v}
	switch {
	case rows.Len() == 0:
		return Code{}, errors.New("the code has no information rows, but K must be at least 1")
	case c.Rows.Len() == 0:
		return Code{}, fmt.Errorf("shortening %s removes all %d information rows", v.Shorten, rows.Len())
	case c.K() < 1:
		return Code{}, fmt.Errorf("the CRC %s takes %d rows and leaves no data rows: the code has %d unfrozen rows", v.CRC, v.CRC.Bits(), c.Rows.Len())
	case c.collides():
		return Code{}, &CollisionError{Puncture: v.Puncture}
	}
	return c, nil
}

// N returns the length of the mother code.
func (c Code) N() int { return c.Rows.N() }

// Length returns the number of positions sent.
func (c Code) Length() int { return c.Variant.Length(c.N()) }

// K returns the dimension, which leaves out the CRC bits.
func (c Code) K() int { return c.Rows.Len() - c.CRC.Bits() }

// Profile returns the greatest decreasing set that shortening cuts down to
// c.Rows. It reports false where there is none: the code is not decreasing.
func (c Code) Profile() (monomial.Set, bool) {
	if c.Shorten.Count == 0 {
		return c.Rows, c.Rows.IsDecreasing()
	}
	mother := c.Rows.Union(c.Shorten.Positions(c.Rows.M()))
	if !mother.IsDecreasing() {
		mother = mother.Interior()
	}
	return mother, mother.Contains(c.Rows)
}
