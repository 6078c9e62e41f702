package tablegen

import (
	"crypto/sha256"
	"fmt"
	"sync"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/tablegen/internal/fingerprint"
	"github.com/frontd/frontd/frontends/tablegen/internal/reach"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An indexer finds an expansion's digests. It keeps them in the memo, for a build's other backends and for the next edit.
type indexer struct {
	memo frontends.Memo // nil where nothing is cached
	mu   sync.Mutex     // makes the backends of a parallel build wait for the first, rather than repeat its work
}

func (x *indexer) index(v *view.View) *fingerprint.Index {
	if x.memo == nil {
		return fingerprint.NewIndex(v, nil)
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	// Any index is right to start from. One of files with the same names is likely to be of this input before an edit.
	key := sha256.Sum256(fmt.Appendf(nil, "fingerprint index %q", v.Files))
	stored, _ := x.memo.Lookup(key)
	earlier, _ := stored.(*fingerprint.Index)
	index := fingerprint.NewIndex(v, earlier)
	if index != earlier {
		x.memo.Store(key, index)
	}
	return index
}

// fingerprint digests all of the records, or if there is a request, answers that.
func (x expansion) fingerprint(v *view.View, request *frontdv1.TableGenReadsRequest) *frontdv1.TableGenFingerprint {
	switch {
	case request == nil:
		return x.indexer.index(v).Fingerprint(v)
	case request.GetSurvey():
		return &frontdv1.TableGenFingerprint{Reads: &frontdv1.TableGenReads{Survey: reach.Survey(v, request)}}
	}
	return &frontdv1.TableGenFingerprint{Reads: reach.Describe(v, x.indexer.index(v), request)}
}
