package spectrum

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// uint256 is a counter that does not allocate, least significant word first. The
// light words of RM(8,16) stay below 2^160. An overflow would panic, not wrap.
type uint256 [4]uint64

// addShifted adds value·2^shift.
func (u *uint256) addShifted(value uint64, shift int) {
	i, offset := shift>>6, uint(shift&63)
	var carry uint64
	u[i], carry = bits.Add64(u[i], value<<offset, 0)
	u[i+1], carry = bits.Add64(u[i+1], value>>1>>(63-offset), carry)
	for i += 2; carry != 0; i++ {
		u[i], carry = bits.Add64(u[i], 0, carry)
	}
}

// addProduct adds v·factor.
func (u *uint256) addProduct(v *uint256, factor uint64) {
	for i, word := range v {
		if word != 0 {
			high, low := bits.Mul64(word, factor)
			if u.addShifted(low, 64*i); high != 0 {
				u.addShifted(high, 64*i+64)
			}
		}
	}
}

func (u *uint256) big() *big.Int {
	var bytes [32]byte
	for i, word := range u {
		binary.BigEndian.PutUint64(bytes[24-8*i:], word)
	}
	return new(big.Int).SetBytes(bytes[:])
}
