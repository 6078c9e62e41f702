package reapi

// A small blob is read with one batch call, and a larger one as a stream, whose progress can be watched. A download is
// worth waiting for while it is quicker than computing the result. It always gets the timeout. After that it is given
// up as soon as nothing has come for the timeout, or its rate so far says that it will not be over by the timeout plus
// the result's cost. For example, with a timeout of 2 s and a result that took 8 s to compute, a download that has a
// quarter of its bytes after 2 s goes on, and one that has a tenth does not.

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	maxBlobBytes      = 2 << 30
	maxBatchReadBytes = 64 << 10 // a batch call shows no progress, so it must be quick on any network

	// assumedCost stands in for a cost that the result does not carry, as that of a native tool does not.
	// It is about what LLVM's slowest backends take.
	assumedCost = 10 * time.Second
)

var errWrongContent = failuref(Damaged, "a blob from the shared cache did not match its digest")

// download returns the content of a result's output file.
func (c *Cache) download(ctx context.Context, capabilities *reapipb.Capabilities, result *reapipb.ActionResult) ([]byte, error) {
	file := result.GetOutputFiles()[0]
	digest := file.GetDigest()
	if digest.GetSizeBytes() <= 0 || digest.GetSizeBytes() > maxBlobBytes {
		return nil, errWrongContent
	}
	data := file.GetContents()
	if len(data) == 0 { // the cache need not inline it
		var err error
		cost := cmp.Or(result.GetExecution().GetCost().AsDuration(), assumedCost)
		data, err = c.readBlob(ctx, capabilities, digest, cost)
		if err != nil {
			return nil, err
		}
	}
	if !proto.Equal(frontdv1.DigestOf(data), digest) {
		return nil, errWrongContent
	}
	return data, nil
}

func (c *Cache) readBlob(ctx context.Context, capabilities *reapipb.Capabilities, digest *frontdv1.Digest, cost time.Duration) ([]byte, error) {
	fitsBatch := digest.GetSizeBytes()+framingBytes <= min(batchBytes(capabilities), maxBatchReadBytes)
	if fitsBatch && !c.lacksBatchRead.Load() {
		data, err := c.readBatch(ctx, digest)
		if status.Code(err) != codes.Unimplemented {
			return data, err
		}
		c.lacksBatchRead.Store(true)
	}
	return c.readStream(ctx, digest, cost)
}

func (c *Cache) readBatch(ctx context.Context, digest *frontdv1.Digest) ([]byte, error) {
	var data []byte
	request := &reapipb.Digests{Instance: c.instance, Digests: []*frontdv1.Digest{digest}}
	err := retryWithin(ctx, c.timeout, func(ctx context.Context) error {
		batch, err := batchReadBlobs.call(ctx, c, request)
		if err != nil || len(batch.GetResults()) == 0 {
			return err
		}
		result := batch.GetResults()[0]
		data = result.GetData()
		return errorOf(result.GetStatus())
	})
	return data, err
}

func (c *Cache) readStream(ctx context.Context, digest *frontdv1.Digest, cost time.Duration) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	p := newProgress(digest.GetSizeBytes(), c.timeout, cost)
	go func() { cancel(p.watch(ctx)) }()

	var data []byte
	err := retry(ctx, func(ctx context.Context) (err error) {
		// A stream that breaks after some progress is resumed at once, and does not use up a try.
		for {
			offset := len(data)
			data, err = c.readRest(ctx, digest, data, p)
			if !isTransient(err) || retryDelay(err) > 0 || len(data) == offset {
				return err
			}
		}
	})
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	return data, nil
}

// readRest appends to the start of a blob what one stream brings. It stops early if that is more than the digest says.
func (c *Cache) readRest(ctx context.Context, digest *frontdv1.Digest, data []byte, p *progress) ([]byte, error) {
	stream, err := c.startRead(ctx, &reapipb.ReadRequest{Resource: c.resource("", digest), Offset: int64(len(data))})
	if err != nil {
		return data, err
	}
	for int64(len(data)) <= digest.GetSizeBytes() {
		var response reapipb.ReadResponse
		err := stream.RecvMsg(&response)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return data, err
		}
		data = append(data, response.GetData()...)
		p.add(len(response.GetData()))
	}
	return data, nil
}

// A progress follows one download.
type progress struct {
	size          int64
	timeout, cost time.Duration
	started       time.Time

	mu          sync.Mutex
	received    int64
	lastArrival time.Time
}

func newProgress(size int64, timeout, cost time.Duration) *progress {
	now := time.Now()
	return &progress{size: size, timeout: timeout, cost: cost, started: now, lastArrival: now}
}

func (p *progress) add(bytes int) {
	if bytes == 0 {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.received += int64(bytes)
	p.lastArrival = time.Now()
}

// watch returns why the download should be given up, as soon as it should. It returns nil once ctx is done.
func (p *progress) watch(ctx context.Context) error {
	for wait := p.timeout; sleep(ctx, wait); wait = p.timeout / 8 {
		if err := p.check(); err != nil {
			return err
		}
	}
	return nil
}

func (p *progress) check() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.received == 0 {
		return noAnswerWithin(p.timeout)
	}
	if time.Since(p.lastArrival) >= p.timeout {
		return failuref(TooSlow, "a download from the shared cache was given up: it stalled after %d of %d bytes", p.received, p.size)
	}
	expectedSeconds := time.Since(p.started).Seconds() * float64(p.size) / float64(p.received)
	if expectedSeconds > p.timeout.Seconds()+p.cost.Seconds() {
		return failuref(TooSlow, "a download from the shared cache was given up: %d bytes would take %.1fs, and computing takes about %.1fs",
			p.size, expectedSeconds, p.cost.Seconds())
	}
	return nil
}
