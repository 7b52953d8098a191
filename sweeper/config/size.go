package config

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/polarsweep/polarsweep/engine/code"
	"github.com/polarsweep/polarsweep/engine/monomial"
)

const maxLength = 1 << monomial.MaxVariables

// Size is all that the codes of one search share. Sizes can be compared with ==.
type Size struct {
	N       int // the mother length
	K       int // the dimension, without CRC bits
	Variant code.Variant
}

// ResolveLength returns the mother length and the variant that a length and the
// texts of the four modifiers describe. An empty text or "none" leaves one out.
//
// Where a pattern has no count, n is the length sent, the mother length is the next
// power of two, and that pattern takes up the difference. Where every count is
// given, n may be either length, since at most one reading is consistent.
func ResolveLength(n int, shorten, puncture, pac, crc string) (mother int, v code.Variant, err error) {
	var errs [4]error
	v.Shorten, errs[0] = parseShortening(shorten)
	v.Puncture, errs[1] = parsePuncturing(puncture)
	v.PAC, errs[2] = parseTaps(pac)
	v.CRC, errs[3] = parseCRC(crc)
	if err := firstError(errs[:]...); err != nil {
		return 0, code.Variant{}, err
	}
	return resolve(n, v)
}

// isOpen reports whether a pattern has a kind but still lacks its count.
func isOpen(p code.Pattern) bool { return p.Kind != "" && p.Count == 0 }

func isPowerOfTwo(n int) bool { return n >= 2 && n&(n-1) == 0 }

func resolve(n int, v code.Variant) (int, code.Variant, error) {
	fail := func(format string, args ...any) (int, code.Variant, error) {
		return 0, code.Variant{}, fmt.Errorf(format, args...)
	}
	if n < 1 || n > maxLength || (n == 1 && v.Shorten.Kind == "" && v.Puncture.Kind == "") {
		return fail("N = %d must be from 2 to %d", n, maxLength)
	}
	unsent := v.Shorten.Count + v.Puncture.Count
	mother := max(2, 1<<bits.Len(uint(n-1)))
	switch {
	case isOpen(v.Shorten) && isOpen(v.Puncture):
		return fail("shorten %s and puncture %s both lack a count; give one, as in first:4, and the other takes up the rest", v.Shorten.Kind, v.Puncture.Kind)
	case isOpen(v.Shorten) || isOpen(v.Puncture):
		open := &v.Shorten
		if isOpen(v.Puncture) {
			open = &v.Puncture
		}
		if open.Count = mother - n - unsent; open.Count < 0 {
			return fail("length %d leaves out %d positions of N = %d, but the pattern with a count alone takes %d", n, mother-n, mother, unsent)
		} else if open.Count == 0 {
			*open = code.Pattern{}
		}
	case isPowerOfTwo(n+unsent) && n+unsent <= maxLength:
		mother = n + unsent
	case unsent == 0:
		return fail("N = %d is not a power of two from 2 to %d; to send %d bits of N = %d, add shorten bitrev, shorten last or puncture first", n, maxLength, n, mother)
	case !isPowerOfTwo(n):
		return fail("neither n = %d nor n with its %d unsent positions, %d, is a power of two up to %d; a pattern without a count takes up the difference", n, unsent, n+unsent, maxLength)
	}
	if err := v.Check(bits.TrailingZeros(uint(mother))); err != nil {
		return 0, code.Variant{}, err
	}
	return mother, v, nil
}

// optional lets a parser take "" and "none" for the zero value.
func optional[T any](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (none T, _ error) {
		if text = strings.TrimSpace(text); text == "" || strings.EqualFold(text, "none") {
			return none, nil
		}
		return parse(text)
	}
}

// countOptional lets a pattern's parser take a kind alone, which gives an open pattern.
func countOptional(parse func(string) (code.Pattern, error)) func(string) (code.Pattern, error) {
	return optional(func(text string) (code.Pattern, error) {
		if open, err := parse(text + ":1"); err == nil {
			return code.Pattern{Kind: open.Kind}, nil
		}
		pattern, err := parse(text)
		if pattern.Count >= maxLength {
			return code.Pattern{}, mustBe(text, "shorter than the greatest N, %d", maxLength)
		}
		return pattern, err
	})
}

var (
	parseShortening = countOptional(code.ParseShortening)
	parsePuncturing = countOptional(code.ParsePuncturing)
	parseTaps       = optional(code.ParseTaps)
	parseCRC        = optional(code.ParseCRC)
)

func parseLength(text string) (int, error) {
	n, err := parseWhole(text, 1, maxLength)
	return int(n), err
}

// ParseKs reads "all", "64", "16..112", "16..112:8" or a comma-separated list of
// these. It returns the distinct values, ascending, and refuses one outside 1..greatest.
func ParseKs(text string, greatest int) ([]int, error) {
	var ks []int
	for item := range strings.SplitSeq(text, ",") {
		more, err := parseKRange(strings.TrimSpace(item), greatest)
		if err != nil {
			return nil, err
		}
		ks = append(ks, more...)
		slices.Sort(ks)
		ks = slices.Compact(ks)
	}
	return ks, nil
}

func parseKRange(text string, greatest int) ([]int, error) {
	first, last, step := int64(1), int64(greatest), int64(1)
	if !strings.EqualFold(text, "all") {
		from, rest, isRange := strings.Cut(text, "..")
		to, by, hasStep := strings.Cut(rest, ":")
		if !isRange {
			to = from
		}
		if !hasStep {
			by = "1"
		}
		var errs [3]error
		first, errs[0] = parseWhole(from, 1, int64(greatest))
		last, errs[1] = parseWhole(to, first, int64(greatest))
		step, errs[2] = parseWhole(by, 1, maxLength)
		if errors.Join(errs[:]...) != nil || strings.Contains(text, "...") {
			return nil, mustBe(text, "a whole number in 1..%d, a rising range within it (A..B or A..B:STEP), or all%s", greatest, commaHint(text))
		}
	}
	var ks []int
	for k := first; k <= last; k += step {
		ks = append(ks, int(k))
	}
	return ks, nil
}

// kOfRate rounds rate × length to the nearest whole number, and a half upward.
func kOfRate(text string, length, greatest int) ([]int, error) {
	rate, err := parseRate(text)
	if err != nil {
		return nil, err
	}
	rate.Add(rate.Mul(rate, big.NewRat(int64(length), 1)), big.NewRat(1, 2))
	k := int(new(big.Int).Quo(rate.Num(), rate.Denom()).Int64())
	if k < 1 || k > greatest {
		return nil, fmt.Errorf("%q gives K = %d, but K must be in 1..%d", text, k, greatest)
	}
	return []int{k}, nil
}

func (r *sweepReader) readSizes(keys mapping) ([]Size, error) {
	if err := keys.require("n", "a length such as 128"); err != nil {
		return nil, err
	}
	shapes, err := r.readShapes(keys)
	if err != nil {
		return nil, err
	}
	k, rates := keys.get("k"), keys.get("rates")
	if k == nil && rates == nil {
		return nil, keys.missing("k or rates", "-k or --rates", "such as 64, 16..112 or all, or a rate such as 1/2")
	}
	if k != nil && rates != nil {
		return nil, rates.fail(fmt.Errorf("%s is given too, but a sweep takes only one of them", k.key))
	}
	var sizes []Size
	for _, shape := range shapes {
		ks, err := readEach(cmp.Or(k, rates), func(item *node) ([]int, error) {
			return parseScalar(item, func(text string) ([]int, error) { return r.expandKs(text, shape, rates != nil) })
		})
		if err != nil {
			return nil, err
		}
		for _, shape.K = range slices.Compact(slices.Sorted(slices.Values(slices.Concat(ks...)))) {
			sizes = append(sizes, shape)
		}
	}
	return sizes, nil
}

func (r *sweepReader) expandKs(text string, shape Size, isRate bool) (ks []int, err error) {
	length, checkBits := shape.Variant.Length(shape.N), shape.Variant.CRC.Bits()
	if isRate {
		ks, err = kOfRate(text, length, length-checkBits)
	} else {
		ks, err = parseKRange(text, length-checkBits)
	}
	switch {
	case err != nil && checkBits > 0:
		return nil, fmt.Errorf("at length %d with %d CRC bits, %w", length, checkBits, err)
	case err != nil:
		return nil, fmt.Errorf("at length %d, %w", length, err)
	}
	if r.sizes += len(ks); r.sizes > maxSizes {
		return nil, fmt.Errorf("%q takes the config past the limit of %d combinations of length, K and variant; use steps, as in 16..112:8", text, maxSizes)
	}
	return ks, nil
}

// readShapes returns the distinct sizes of an entry, in order and still without K.
func (r *sweepReader) readShapes(keys mapping) ([]Size, error) {
	variants := []code.Variant{{}}
	if err := firstError(
		multiply(&variants, keys.get("shorten"), parseShortening, func(v *code.Variant, p code.Pattern) { v.Shorten = p }),
		multiply(&variants, keys.get("puncture"), parsePuncturing, func(v *code.Variant, p code.Pattern) { v.Puncture = p }),
		multiply(&variants, keys.get("pac"), parseTaps, func(v *code.Variant, t code.Taps) { v.PAC = t }),
		multiply(&variants, keys.get("crc"), parseCRC, func(v *code.Variant, c code.CRC) { v.CRC = c }),
	); err != nil {
		return nil, err
	}
	var shapes []Size
	_, err := readDistinct(keys.get("n"), func(text string) (int, error) {
		n, err := parseLength(text)
		if err != nil {
			return 0, err
		}
		if r.variants += len(variants); r.variants > maxVariants {
			return 0, errTooManyVariants
		}
		for _, open := range variants {
			mother, v, err := resolve(n, open)
			if err != nil {
				return 0, err
			}
			if v.CRC.Bits() >= v.Length(mother) {
				return 0, fmt.Errorf("length %d leaves no room for data beside the %d bits of the CRC %s", v.Length(mother), v.CRC.Bits(), v.CRC)
			}
			shapes = append(shapes, Size{N: mother, Variant: v})
		}
		return n, nil
	})
	slices.SortFunc(shapes, func(a, b Size) int {
		v, w := a.Variant, b.Variant
		return cmp.Or(cmp.Compare(a.N, b.N), cmp.Compare(v.Length(a.N), w.Length(b.N)),
			cmp.Compare(v.Shorten.Kind, w.Shorten.Kind), cmp.Compare(v.Shorten.Count, w.Shorten.Count),
			cmp.Compare(v.PAC, w.PAC), cmp.Compare(v.CRC, w.CRC))
	})
	return slices.Compact(shapes), err
}

var errTooManyVariants = fmt.Errorf("the config passes the limit of %d combinations of length and variant", maxVariants)

// multiply replaces each variant by one for each value of a list.
func multiply[T comparable](variants *[]code.Variant, list *node, parse func(string) (T, error), set func(*code.Variant, T)) error {
	values, err := readDistinct(list, parse)
	if err != nil || list == nil {
		return err
	}
	if len(*variants)*len(values) > maxVariants {
		return list.fail(errTooManyVariants)
	}
	var product []code.Variant
	for _, v := range *variants {
		for _, value := range values {
			set(&v, value)
			product = append(product, v)
		}
	}
	*variants = product
	return nil
}
