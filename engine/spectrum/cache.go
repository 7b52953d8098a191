package spectrum

import (
	"encoding/binary"
	"sync"

	"github.com/polarsweep/polarsweep/engine/monomial"
)

// Cache counts each layer once: the 16 million codes of N = 256 have 14,435
// layers. The zero value is ready, and safe for concurrent use. It starts afresh
// when it holds about 64 MB.
type Cache struct {
	mutex  sync.Mutex
	layers map[string]*Layer
	bytes  int
}

const (
	cacheBytes    = 64 << 20
	bytesPerLayer = 1200 // the counts of a typical layer, without its key
)

// Low is the function Low, remembered.
func (c *Cache) Low(set monomial.Set) (Spectrum, error) {
	degree := set.Degree()
	if degree < 0 || !set.IsDecreasing() {
		return Spectrum{}, ErrNotDecreasing
	}
	return c.Layer(set, degree).Spectrum, nil
}

// Layer returns the light words of the subcode of set that stops at the given
// degree. It does not check that the set is decreasing and reaches that degree.
func (c *Cache) Layer(set monomial.Set, degree int) *Layer {
	key := append(make([]byte, 0, 256), byte(set.M()))
	for i, word := range monomial.OfDegree(degree, set.M()).Words() {
		key = binary.LittleEndian.AppendUint64(key, word&set.Words()[i])
	}
	c.mutex.Lock()
	layer := c.layers[string(key)]
	c.mutex.Unlock()
	if layer != nil {
		return layer
	}

	layer = countLayer(set, degree)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.layers == nil || c.bytes > cacheBytes {
		c.layers, c.bytes = map[string]*Layer{}, 0
	}
	c.layers[string(key)] = layer
	c.bytes += len(key) + bytesPerLayer
	return layer
}
