package chunks_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func printNumbers(t *testing.T, n int, request *pb.Limits) (string, error) {
	t.Helper()
	limits, err := source.NewLimits(request)
	if err != nil {
		t.Fatal(err)
	}
	out := chunks.New(t.Context(), &limits)
	err = out.Each(n, 7, func() chunks.Printer {
		return func(buf []byte, i int) ([]byte, error) { return fmt.Appendln(buf, i), nil }
	})
	return string(bytes.Join(out.Chunks, nil)), err
}

func TestItemsKeepTheirOrder(t *testing.T) {
	const n = 1000
	var want []byte
	for i := range n {
		want = fmt.Appendln(want, i)
	}
	if got, err := printNumbers(t, n, nil); err != nil || got != string(want) {
		t.Errorf("got %v and %q", err, got)
	}
}

func TestTheLimitOnOutputIsExact(t *testing.T) {
	if _, err := printNumbers(t, 10, &pb.Limits{OutputBytes: 20}); err != nil {
		t.Error(err)
	}
	_, err := printNumbers(t, 10, &pb.Limits{OutputBytes: 19})
	if err == nil || !strings.Contains(err.Error(), "--max-output-bytes") {
		t.Errorf("got %v", err)
	}
}
