package regalloc

import "github.com/frontd/frontd/frontends/ir/internal/ssa"

const (
	chunk  = 16
	region = 64 * chunk
)

// An occupancy has the registers that are taken at each position, with summaries so that long spans are quick.
type occupancy struct {
	at                    []Mask
	somewhere, throughout []Mask // by chunk
	inRegion              []Mask
}

func (o *occupancy) reset(last Position) {
	chunks := int(last)/chunk + 1
	o.at, o.somewhere, o.throughout = ssa.Zeroed(o.at, int(last)+1), ssa.Zeroed(o.somewhere, chunks), ssa.Zeroed(o.throughout, chunks)
	o.inRegion = ssa.Zeroed(o.inRegion, int(last)/region+1)
}

// free returns those of the candidates that are free all through a span.
func (o *occupancy) free(s span, candidates Mask) Mask {
	for from := s.from; from <= s.to && candidates != 0; {
		c, to := from/chunk, min(s.to, from|(chunk-1))
		switch {
		case from%region == 0 && from+region <= s.to:
			candidates, to = candidates&^o.inRegion[from/region], from+region-1
		case to-from == chunk-1:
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
		c, to := from/chunk, min(s.to, from|(chunk-1))
		o.inRegion[from/region] |= registers
		if o.somewhere[c] |= registers; to-from == chunk-1 {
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
