package regalloc

import "github.com/frontd/frontd/frontends/ir/internal/ssa"

const (
	chunkSize  = 16
	regionSize = 64 * chunkSize
)

// An occupancy has the registers that are taken at each position, with summaries so that long spans are quick.
type occupancy struct {
	at                    []Mask
	somewhere, throughout []Mask // by chunk
	inRegion              []Mask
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
		c := from / chunkSize
		to := min(s.to, from|(chunkSize-1))
		switch {
		case from%regionSize == 0 && from+regionSize <= s.to:
			candidates = candidates &^ o.inRegion[from/regionSize]
			to = from + regionSize - 1
		case to-from == chunkSize-1:
			candidates &^= o.somewhere[c]
		default:
			candidates &^= o.throughout[c]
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
		c := from / chunkSize
		to := min(s.to, from|(chunkSize-1))
		o.inRegion[from/regionSize] |= registers
		o.somewhere[c] |= registers
		if to-from == chunkSize-1 {
			o.throughout[c] |= registers
		} else {
			part := o.at[from : to+1]
			for i := range part {
				part[i] |= registers
			}
		}
		from = to + 1
	}
}

// release is for a span shorter than a chunk. The summary stays as it is, which is only too cautious.
func (o *occupancy) release(s span, registers Mask) {
	for i := s.from; i <= s.to; i++ {
		o.at[i] &^= registers
	}
}
