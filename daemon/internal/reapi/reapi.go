// Package reapi keeps blobs in a cache that speaks Bazel's Remote Execution API.
//
// Such a cache has two parts. The content-addressable store holds blobs under their own digests, and the action cache
// maps the digest of an action to its result, which names output files by digest. To keep a blob under a key of our own,
// the key becomes an action that is never run, `frontd KEY`, and the blob is that action's one output file. So a read
// gets the action's result and then the blob that it names, and a write stores the blobs first and the result last.
//
// The result also carries what the blob took to compute, so that a reader can tell whether a slow download is worth
// finishing (download.go). A call that fails is tried again (retry.go). If it still fails, the cause is classified
// (failure.go), and the cache may be left alone for a while (breaker.go).
package reapi

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	"github.com/frontd/frontd/internal/sys/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Cache is safe for concurrent use. Its reads and writes fail with a *Failure, or with their context's error.
type Cache struct {
	connection *grpc.ClientConn

	instance string
	headers  metadata.MD
	timeout  time.Duration
	readOnly bool

	// What the cache has told or shown of itself.
	knownCapabilities atomic.Pointer[reapipb.Capabilities]
	lacksBatchRead    atomic.Bool
	lacksBatchUpdate  atomic.Bool
	// A blob inside the action's result saves a round trip, but its progress cannot be seen.
	// So once a lookup has timed out, blobs are no longer asked for that way.
	avoidInlining atomic.Bool

	// A cache that refuses writes may still serve reads, so each has a breaker of its own.
	reads, writes breaker
	recoveries    atomic.Int64
	entryFailures recentFailures
}

// defaultTimeout bounds the wait for an answer if the options do not.
const defaultTimeout = 2 * time.Second

// writeTimeouts is how many times the timeout a write may take. It is generous because no request waits for a write.
const writeTimeouts = 30

// New returns a cache, which connects when it is first used.
func New(options *frontdv1.RemoteCacheOptions, version string) (*Cache, error) {
	address, err := endpoint.Parse(options.GetAddress())
	if err != nil {
		return nil, err
	}
	c := &Cache{
		instance: options.GetInstance(),
		timeout:  cmp.Or(options.GetTimeout().AsDuration(), defaultTimeout),
		readOnly: options.GetReadOnly(),
	}
	c.headers, err = headers(options, version)
	if err != nil {
		return nil, err
	}
	reconnect := backoff.DefaultConfig
	reconnect.MaxDelay = shortestPause // the breakers do the waiting
	c.connection, err = address.Connect(options.GetTls(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnect, MinConnectTimeout: 10 * time.Second}))
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Close ends the connection.
func (c *Cache) Close() error { return c.connection.Close() }

// ReadOnly reports whether the options forbid writes.
func (c *Cache) ReadOnly() bool { return c.readOnly }

// Timeout is the longest that a read waits for an answer.
func (c *Cache) Timeout() time.Duration { return c.timeout }

const outputPath = "entry"

func blobOf(data []byte) *reapipb.Blob {
	return &reapipb.Blob{Digest: frontdv1.DigestOf(data), Data: data}
}

// encode cannot fail, since the messages hold only ASCII.
func encode(m proto.Message) []byte {
	data, _ := proto.MarshalOptions{Deterministic: true}.Marshal(m)
	return data
}

// actionFor returns the action that stands for a key, and its command. Its input root is the empty blob, which every cache has.
func actionFor(key cache.Key) (action, command *reapipb.Blob) {
	command = blobOf(encode(&reapipb.Command{
		Arguments:   []string{"frontd", hex.EncodeToString(key[:])},
		OutputPaths: []string{outputPath},
	}))
	action = blobOf(encode(&reapipb.Action{
		Command:   command.GetDigest(),
		InputRoot: frontdv1.DigestOf(nil),
	}))
	return action, command
}

// Get returns nil if the cache lacks the result, or has lost the blob that the result names.
func (c *Cache) Get(ctx context.Context, key cache.Key) ([]byte, error) {
	if !c.reads.allow(c.timeout) {
		return nil, errPaused
	}
	data, err := c.read(metadata.NewOutgoingContext(ctx, c.headers), key)
	return data, c.conclude(ctx, reading, err)
}

func (c *Cache) read(ctx context.Context, key cache.Key) ([]byte, error) {
	var capabilities *reapipb.Capabilities
	var result *reapipb.ActionResult
	err := retryWithin(ctx, c.timeout, func(ctx context.Context) (err error) {
		capabilities, err = c.capabilities(ctx)
		if err != nil {
			return err
		}
		result, err = c.actionResult(ctx, key, !c.avoidInlining.Load())
		if status.Code(err) == codes.DeadlineExceeded {
			c.avoidInlining.Store(true)
		}
		return err
	})
	if err != nil || result == nil {
		return nil, err
	}
	data, err := c.download(ctx, capabilities, result)
	if status.Code(err) == codes.NotFound {
		return nil, nil
	}
	return data, err
}

// actionResult returns a result with one output file, or nil if the cache has none for the key.
func (c *Cache) actionResult(ctx context.Context, key cache.Key, inline bool) (*reapipb.ActionResult, error) {
	action, _ := actionFor(key)
	request := &reapipb.ResultRequest{Instance: c.instance, Action: action.GetDigest()}
	if inline {
		request.InlineOutputFiles = []string{outputPath}
	}
	result, err := getActionResult.call(ctx, c, request)
	if err != nil && status.Code(err) != codes.NotFound {
		return nil, err
	}
	if len(result.GetOutputFiles()) != 1 {
		return nil, nil
	}
	return result, nil
}

// Put stores a blob that took so long to compute. A cost of zero means that it is not known.
func (c *Cache) Put(ctx context.Context, key cache.Key, data []byte, cost time.Duration) error {
	return c.attemptWrite(ctx, func(ctx context.Context) error { return c.write(ctx, key, data, cost) })
}

// PutIfMissing is Put for a blob that the cache may have already. It calls load only if the cache lacks it.
// If load returns nil, nothing is stored.
func (c *Cache) PutIfMissing(ctx context.Context, key cache.Key, load func() []byte, cost time.Duration) error {
	var data []byte
	return c.attemptWrite(ctx, func(ctx context.Context) error {
		if data == nil {
			present, err := c.has(ctx, key)
			if err != nil {
				return err
			}
			if !present {
				data = load()
			}
		}
		if data == nil {
			return errNothingToWrite
		}
		return c.write(ctx, key, data, cost)
	})
}

// errNothingToWrite ends a write that found the cache answering, but has not learnt whether it takes writes.
var errNothingToWrite = errors.New("there is nothing to write")

func (c *Cache) attemptWrite(ctx context.Context, write func(context.Context) error) error {
	timeout := writeTimeouts * c.timeout
	if !c.writes.allow(timeout) {
		return errPaused
	}
	err := retryWithin(metadata.NewOutgoingContext(ctx, c.headers), timeout, write)
	if errors.Is(err, errNothingToWrite) {
		if c.writes.isRefused() {
			c.writes.cancelProbe()
			return nil
		}
		err = nil
	}
	return c.conclude(ctx, writing, err)
}

// has reports whether the cache has both the result for a key and the blob that it names.
func (c *Cache) has(ctx context.Context, key cache.Key) (bool, error) {
	result, err := c.actionResult(ctx, key, false)
	if result == nil {
		return false, err
	}
	digests := []*frontdv1.Digest{result.GetOutputFiles()[0].GetDigest()}
	missing, err := findMissingBlobs.call(ctx, c, &reapipb.Digests{Instance: c.instance, Digests: digests})
	return err == nil && len(missing.GetDigests()) == 0, err
}

func (c *Cache) write(ctx context.Context, key cache.Key, data []byte, cost time.Duration) error {
	capabilities, err := c.capabilities(ctx)
	if err != nil {
		return err
	}
	if updates := capabilities.GetUpdates(); updates != nil && !updates.GetEnabled() {
		c.knownCapabilities.Store(nil) // so that the next try sees whether that has changed
		return failuref(Refused, "the shared cache refuses writes: its capabilities do not allow updates")
	}
	if most := capabilities.GetMaxBlobBytes(); most > 0 && int64(len(data)) > most {
		return failuref(EntryRefused, "the shared cache refused an entry of %d bytes: its capabilities allow %d", len(data), most)
	}

	// The API wants the action and its command stored before their result.
	action, command := actionFor(key)
	output := blobOf(data)
	missing, err := c.missing(ctx, command, action, output)
	if err != nil {
		return err
	}
	err = c.upload(ctx, batchBytes(capabilities), missing)
	if code := status.Code(err); code == codes.InvalidArgument || code == codes.OutOfRange {
		// This is how a cache enforces a size limit that its capabilities do not tell.
		return failuref(EntryRefused, "the shared cache refused an entry of %d bytes: %s", len(data), c.describe(err))
	}
	if err != nil {
		return err
	}
	result := &reapipb.ActionResult{OutputFiles: []*reapipb.OutputFile{{Path: outputPath, Digest: output.GetDigest()}}}
	if cost > 0 {
		result.Execution = &reapipb.ExecutionMetadata{Cost: durationpb.New(cost)}
	}
	_, err = updateActionResult.call(ctx, c, &reapipb.ResultRequest{Instance: c.instance, Action: action.GetDigest(), Result: result})
	return err
}

// capabilities asks until it has had an answer. They are empty for a cache that does not tell.
func (c *Cache) capabilities(ctx context.Context) (*reapipb.Capabilities, error) {
	if known := c.knownCapabilities.Load(); known != nil {
		return known, nil
	}
	response, err := getCapabilities.call(ctx, c, &reapipb.CapabilitiesRequest{Instance: c.instance})
	if err != nil && status.Code(err) != codes.Unimplemented {
		return nil, err
	}
	const sha256 = 1
	told := cmp.Or(response.GetCache(), &reapipb.Capabilities{})
	if functions := told.GetDigestFunctions(); len(functions) > 0 && !slices.Contains(functions, sha256) {
		return nil, failuref(Refused, "the shared cache does not take SHA-256 digests")
	}
	c.knownCapabilities.Store(told)
	return told, nil
}
