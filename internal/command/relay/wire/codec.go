package wire

import (
	"errors"
	"io"
)

func appendNumber[N ~int | ~uintptr | ~uint64](b []byte, n N) []byte {
	return append(b, byte(n), byte(n>>8), byte(n>>16), byte(n>>24))
}

// appendWide appends two numbers, the low half first.
func appendWide(b []byte, n uint64) []byte { return appendNumber(appendNumber(b, n), n>>32) }

func appendBool(b []byte, v bool) []byte {
	if v {
		return appendNumber(b, 1)
	}
	return appendNumber(b, 0)
}

func appendString(b []byte, s string) []byte {
	b = appendNumber(b, len(s))
	return append(b, s...)
}

func appendStrings(b []byte, items []string) []byte { return appendList(b, items, appendString) }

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
	unread []byte // what has been read ahead; its spare capacity takes the next read
	err    error
}

// NewDecoder returns a decoder, which may read ahead.
func NewDecoder(from io.Reader) *Decoder { return &Decoder{from: from} }

// take returns the next n bytes, which are the caller's to keep, or nil after an error.
func (d *Decoder) take(n int) []byte {
	if n > MaxBytes {
		d.err = errMalformed
	}
	if d.err == nil && len(d.unread) < n {
		d.err = d.fill(n)
	}
	if d.err != nil {
		return nil
	}
	taken := d.unread[:n:n]
	d.unread = d.unread[n:]
	return taken
}

// fill reads until at least n bytes are unread. It never writes over bytes that were taken.
func (d *Decoder) fill(n int) error {
	const readAhead = 2 << 10
	if cap(d.unread) < n {
		d.unread = append(make([]byte, 0, n+readAhead), d.unread...)
	}
	have := len(d.unread)
	got, err := io.ReadAtLeast(d.from, d.unread[have:cap(d.unread)], n-have)
	d.unread = d.unread[:have+got]
	return err
}

func (d *Decoder) number() (n int) {
	for i, b := range d.take(4) {
		n |= int(b) << (8 * i)
	}
	return n
}

func (d *Decoder) wide() uint64 {
	low := uint64(d.number())
	return low | uint64(d.number())<<32
}

func (d *Decoder) bool() bool     { return d.number() != 0 }
func (d *Decoder) bytes() []byte  { return d.take(d.number()) }
func (d *Decoder) string() string { return string(d.bytes()) }

func (d *Decoder) strings() []string { return list(d, d.string) }

func list[T any](d *Decoder, item func() T) (items []T) {
	for n := d.number(); n > 0 && d.err == nil; n-- {
		items = append(items, item())
	}
	return items
}
