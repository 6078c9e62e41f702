package wire

import (
	"errors"
	"io"
)

func appendNumber[N ~int | ~uintptr](b []byte, n N) []byte {
	return append(b, byte(n), byte(n>>8), byte(n>>16), byte(n>>24))
}

func appendBool(b []byte, v bool) []byte {
	if v {
		return appendNumber(b, 1)
	}
	return appendNumber(b, 0)
}

func appendString(b []byte, s string) []byte { return append(appendNumber(b, len(s)), s...) }

func appendList[T any](b []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	b = appendNumber(b, len(items))
	for _, item := range items {
		b = appendItem(b, item)
	}
	return b
}

var errMalformed = errors.New("a relay's message is malformed")

// A Decoder reads messages. After an error, its fields read as zero.
type Decoder struct {
	from   io.Reader
	unread []byte // the room after it is free
	err    error
}

// NewDecoder returns a decoder, which may read ahead.
func NewDecoder(from io.Reader) *Decoder { return &Decoder{from: from} }

// take returns the next n bytes, which are the caller's to keep, or nil after an error.
func (d *Decoder) take(n int) []byte {
	const readAhead = 2 << 10
	if n > MostBytes {
		d.err = errMalformed
	}
	if missing := n - len(d.unread); missing > 0 && d.err == nil {
		if cap(d.unread) < n {
			d.unread = append(make([]byte, 0, n+readAhead), d.unread...)
		}
		var got int
		got, d.err = io.ReadAtLeast(d.from, d.unread[len(d.unread):cap(d.unread)], missing)
		d.unread = d.unread[:len(d.unread)+got]
	}
	if d.err != nil {
		return nil
	}
	taken := d.unread[:n:n]
	d.unread = d.unread[n:]
	return taken
}

func (d *Decoder) number() (n int) {
	for i, b := range d.take(4) {
		n |= int(b) << (8 * i)
	}
	return n
}

func (d *Decoder) bool() bool     { return d.number() != 0 }
func (d *Decoder) bytes() []byte  { return d.take(d.number()) }
func (d *Decoder) string() string { return string(d.bytes()) }

func list[T any](d *Decoder, item func() T) (items []T) {
	for n := d.number(); n > 0 && d.err == nil; n-- {
		items = append(items, item())
	}
	return items
}
