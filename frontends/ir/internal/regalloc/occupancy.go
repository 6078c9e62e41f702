package regalloc

import "github.com/frontd/frontd/frontends/ir/internal/ssa"

const chunk = 32

// An occupancy has the registers that are taken at each position, with a summary of each chunk so that long spans are quick.
type occupancy struct {
	at                    []Mask
	somewhere, throughout []Mask // by chunk
}

func (o *occupancy) reset(last Position) {
	chunks := int(last)/chunk + 1
	o.at, o.somewhere, o.throughout = ssa.Zeroed(o.at, int(last)+1), ssa.Zeroed(o.somewhere, chunks), ssa.Zeroed(o.throughout, chunks)
}

// free returns those of the candidates that are free all through a span.
func (o *occupancy) free(s span, candidates Mask) Mask {
	for from := s.from; from <= s.to && candidates != 0; {
		c, to := from/chunk, min(s.to, from|(chunk-1))
		if to-from == chunk-1 {
			candidates &^= o.somewhere[c]
		} else {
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
		c, to := from/chunk, min(s.to, from|(chunk-1))
		if o.somewhere[c] |= registers; to-from == chunk-1 {
			o.throughout[c] |= registers
		} else {
			for i := from; i <= to; i++ {
				o.at[i] |= registers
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
