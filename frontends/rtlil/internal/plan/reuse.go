package plan

import (
	"context"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// A Cache keeps the text of modules from one output to the next. It decides which modules are the same as before.
type Cache interface {
	Get(m *netlist.Module) (chunks [][]byte, found bool)
	Put(m *netlist.Module, chunks [][]byte)
}

// A section is the pieces of one module, from its first to its last, or the fixed texts between two modules.
type section struct {
	module *netlist.Module
	pieces []piece
	chunks [][]byte // if they are in the cache
	found  bool
}

func (p *piece) module() *netlist.Module {
	if p.scope == nil {
		return nil
	}
	return p.scope.Module
}

func (p *Plan) sections() (all []section) {
	for rest := p.pieces; len(rest) > 0; {
		m := rest[0].module()
		length := 1
		for i := 1; i < len(rest); i++ {
			owner := rest[i].module()
			if owner == m {
				length = i + 1
			} else if owner != nil {
				break
			}
		}
		all = append(all, section{module: m, pieces: rest[:length]})
		rest = rest[length:]
	}
	return all
}

// RunWith is like Run, but prints only the modules that a cache lacks, and puts those in it. The design must not be flattened.
func (p *Plan) RunWith(ctx context.Context, limits *source.Limits, cache Cache) ([][]byte, error) {
	const leastBytes = 4 << 10 // a smaller module is printed about as quickly as it is looked up and sent by itself
	sections := p.sections()
	var missing []piece
	for i := range sections {
		s := &sections[i]
		if s.module != nil {
			s.chunks, s.found = cache.Get(s.module)
		}
		if !s.found {
			missing = append(missing, s.pieces...)
		}
	}
	sizes := make([]int, len(missing))
	printed, err := printPieces(ctx, limits, missing, sizes)
	if err != nil {
		return nil, err
	}

	var out [][]byte
	pending := 0 // the bytes at the start of printed that are next in the output
	for _, s := range sections {
		if !s.found {
			size := sum(sizes[:len(s.pieces)])
			sizes = sizes[len(s.pieces):]
			if s.module == nil || size < leastBytes {
				pending += size
				continue
			}
			out = append(out, take(&printed, pending)...)
			pending = 0
			s.chunks = take(&printed, size)
			cache.Put(s.module, s.chunks)
		}
		out = append(out, take(&printed, pending)...)
		pending = 0
		out = append(out, s.chunks...)
	}
	out = append(out, take(&printed, pending)...)
	if Size(out) > limits.Max(source.OutputBytes) {
		return nil, limits.OutputTooLarge()
	}
	return out, nil
}

func sum(numbers []int) (total int) {
	for _, n := range numbers {
		total += n
	}
	return total
}

// Size returns the bytes in all the chunks.
func Size(chunks [][]byte) (size int64) {
	for _, chunk := range chunks {
		size += int64(len(chunk))
	}
	return size
}

// take cuts so many bytes off the start of the chunks.
func take(chunks *[][]byte, size int) (taken [][]byte) {
	for size > 0 {
		first := (*chunks)[0]
		n := min(size, len(first))
		taken = append(taken, slices.Clip(first[:n]))
		size -= n
		(*chunks)[0] = first[n:]
		if n == len(first) {
			*chunks = (*chunks)[1:]
		}
	}
	return taken
}
