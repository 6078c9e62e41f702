package store

import (
	"math/rand"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/frontd/frontd/daemon/internal/cache"
)

// Package quick fills in every field, so one that is added to an output or a diagnostic and not stored fails here.
func TestEntriesComeBackWhole(t *testing.T) {
	compressor, err := newCompressor()
	if err != nil {
		t.Fatal(err)
	}
	comesBack := func(key cache.Key, e Entry) bool {
		blob, err := compressor.compress(key, &e)
		if err != nil {
			t.Fatal(err)
		}
		got, err := decompress(key, blob)
		return err == nil && cmp.Equal(&e, got, cmpopts.EquateEmpty())
	}
	if err := quick.Check(comesBack, &quick.Config{MaxCount: 5, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Errorf("%.300v", err)
	}
}
