// Package wire turns values into bytes and back, for the cache. A type describes
// its layout once, in a function that both writes and reads it.
package wire

import (
	"encoding/binary"
	"errors"
)

// A Codec writes values or, if it was made by Reader, reads them. The zero Codec writes.
type Codec struct {
	data             []byte
	reading, damaged bool
}

// Reader returns a Codec that reads data.
func Reader(data []byte) *Codec { return &Codec{data: data, reading: true} }

// Reading reports whether c reads.
func (c *Codec) Reading() bool { return c.reading }

// Bytes returns what was written.
func (c *Codec) Bytes() []byte { return c.data }

// Fail marks the data as damaged. From then on every read gives zero.
func (c *Codec) Fail() { c.data, c.damaged = nil, true }

// Finish reports whether the data was damaged, or is not all read.
func (c *Codec) Finish() error {
	if c.damaged || len(c.data) > 0 {
		return errors.New("damaged data")
	}
	return nil
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint64
}

// Int codes integers of one type.
func Int[T integer](c *Codec, values ...*T) {
	for _, v := range values {
		if !c.reading {
			c.data = binary.AppendVarint(c.data, int64(*v))
			continue
		}
		n, size := binary.Varint(c.data)
		if *v = T(n); size > 0 {
			c.data = c.data[size:]
		} else {
			c.Fail()
		}
	}
}

// Bool codes Booleans.
func Bool(c *Codec, values ...*bool) {
	for _, v := range values {
		var n uint8
		if *v {
			n = 1
		}
		if Int(c, &n); c.reading {
			*v = n != 0
		}
	}
}

// length codes a count of things that each take at least a byte.
func (c *Codec) length(n int) int {
	if Int(c, &n); c.reading && (n < 0 || n > len(c.data)) {
		c.Fail()
		return 0
	}
	return n
}

// Blob codes bytes. What is read shares the reader's memory.
func Blob(c *Codec, v *[]byte) {
	if n := c.length(len(*v)); c.reading {
		*v, c.data = c.data[:n:n], c.data[n:]
	} else {
		c.data = append(c.data, *v...)
	}
}

// String codes strings.
func String(c *Codec, values ...*string) {
	for _, v := range values {
		if n := c.length(len(*v)); c.reading {
			*v, c.data = string(c.data[:n]), c.data[n:]
		} else {
			c.data = append(c.data, *v...)
		}
	}
}

// List codes a slice, with each for its elements.
func List[T any](c *Codec, list *[]T, each func(*T)) { // any: the elements are only passed on
	if n := c.length(len(*list)); c.reading && n > 0 {
		*list = make([]T, n)
	}
	for i := range *list {
		each(&(*list)[i])
	}
}
