package plan

import (
	"context"
	"io"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

const (
	piecesPerBuffer = 8
	buffersPerRound = 16
	piecesPerRound  = piecesPerBuffer * buffersPerRound
)

// IsLong reports whether the plan has enough pieces for Stream to be worth while.
func (p *Plan) IsLong() bool { return len(p.pieces) > 2*piecesPerRound }

// Stream is like Run, but holds only a few megabytes of the output. It goes in rounds, with two sets
// of buffers: while the cores print the next pieces into one set, the other is written.
func (p *Plan) Stream(ctx context.Context, limits *source.Limits, to io.Writer) error {
	var printing, printed [buffersPerRound][]byte
	var size int64
	for round := range slices.Chunk(p.pieces, piecesPerRound) {
		err := parallel.For(ctx, 1+buffersPerRound, func(task int) (err error) {
			if task == 0 {
				return writeAll(to, printed[:])
			}
			i := task - 1
			pieces := round[min(len(round), i*piecesPerBuffer):min(len(round), (i+1)*piecesPerBuffer)]
			printing[i], err = appendPieces(printing[i][:0], pieces, limits)
			return err
		})
		if err != nil {
			return err
		}
		size += Size(printing[:])
		if size > limits.Max(source.OutputBytes) {
			return limits.OutputTooLarge()
		}
		printing, printed = printed, printing
	}
	return writeAll(to, printed[:])
}

func appendPieces(buf []byte, pieces []piece, limits *source.Limits) ([]byte, error) {
	w := &Writer{Buf: buf, limits: limits}
	err := source.Catch(func() {
		for i := range pieces {
			pieces[i].print(w)
		}
	})
	return w.Buf, err
}

func writeAll(to io.Writer, buffers [][]byte) error {
	for _, buf := range buffers {
		if _, err := to.Write(buf); err != nil {
			return err
		}
	}
	return nil
}
