package wire

import "io"

// A Payload is the bytes that follow a Stream order. It must be written out, once, before the next order is read.
type Payload struct {
	decoder *Decoder
	length  int
}

// Payload returns the next length bytes, without reading them yet.
func (d *Decoder) Payload(length int) Payload { return Payload{decoder: d, length: length} }

// WriteTo copies the bytes through a small buffer. It fails if they end too soon.
func (p Payload) WriteTo(w io.Writer) (total int64, err error) {
	const bufferBytes = 256 << 10
	d := p.decoder
	buffer := make([]byte, bufferBytes)
	piece := d.take(min(p.length, len(d.unread)))
	for {
		n, err := w.Write(piece)
		total += int64(n)
		left := p.length - int(total)
		if err != nil || left == 0 {
			return total, err
		}
		piece = buffer[:min(left, bufferBytes)]
		if _, err := io.ReadFull(d.from, piece); err != nil {
			return total, err
		}
	}
}
