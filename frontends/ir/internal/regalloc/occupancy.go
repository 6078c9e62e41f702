package regalloc

// An occupancy answers the allocator's one question: which registers are free all through this span?
//
// It has a mask of the taken registers for each position, so the answer is the complement of the union of those
// masks. To make long spans quick, the positions are grouped into chunks, and those into regions, each with a summary.
// A span is handled a region or a chunk at a time where it covers them, and position by position only at its ends.

import "github.com/frontd/frontd/frontends/ir/internal/ssa"

const (
	chunkSize  = 16
	regionSize = 64 * chunkSize
)

// An occupancy has the registers that are taken at each position, with summaries so that long spans are quick.
type occupancy struct {
	at         []Mask // by position: taken there by a span that covers only a part of the chunk
	throughout []Mask // by chunk: taken by a span that covers all of it
	somewhere  []Mask // by chunk: taken at any of its positions
	inRegion   []Mask // by region: likewise
}

func (o *occupancy) reset(last Position) {
	chunks := int(last)/chunkSize + 1
	o.at = ssa.Zeroed(o.at, int(last)+1)
	o.somewhere = ssa.Zeroed(o.somewhere, chunks)
	o.throughout = ssa.Zeroed(o.throughout, chunks)
	o.inRegion = ssa.Zeroed(o.inRegion, int(last)/regionSize+1)
}

// free returns those of the candidates that are free all through a span.
func (o *occupancy) free(s span, candidates Mask) Mask {
	for from := s.from; from <= s.to && candidates != 0; {
		chunk := from / chunkSize
		to := min(s.to, from|(chunkSize-1)) // no further than the chunk's last position
		switch {
		case from%regionSize == 0 && from+regionSize <= s.to:
			candidates &^= o.inRegion[from/regionSize]
			to = from + regionSize - 1
		case to-from == chunkSize-1:
			candidates &^= o.somewhere[chunk]
		default:
			candidates &^= o.throughout[chunk]
			for _, taken := range o.at[from : to+1] {
				candidates &^= taken
			}
		}
		from = to + 1
	}
	return candidates
}

func (o *occupancy) take(s span, registers Mask) {
	for from := s.from; from <= s.to; {
		chunk := from / chunkSize
		to := min(s.to, from|(chunkSize-1)) // no further than the chunk's last position
		o.inRegion[from/regionSize] |= registers
		o.somewhere[chunk] |= registers
		if to-from == chunkSize-1 {
			o.throughout[chunk] |= registers
		} else {
			part := o.at[from : to+1]
			for i := range part {
				part[i] |= registers
			}
		}
		from = to + 1
	}
}

// release undoes take for a span that is shorter than a chunk. The summaries stay as they are,
// so a longer span may still find the register taken, which is safe.
func (o *occupancy) release(s span, registers Mask) {
	for i := s.from; i <= s.to; i++ {
		o.at[i] &^= registers
	}
}
