// Package reapi keeps blobs in a cache that speaks Bazel's Remote Execution API.
//
// A key becomes an action that is never run, and its blob is that action's one output file.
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

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	"github.com/frontd/frontd/internal/sys/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Cache is safe for concurrent use.
type Cache struct {
	connection *grpc.ClientConn

	instance string
	headers  metadata.MD
	timeout  time.Duration
	readOnly bool

	known atomic.Pointer[reapipb.Capabilities]
	// A cache that refuses writes may still serve reads.
	reads, writes breaker
}

// DefaultTimeout bounds a lookup if the options do not.
const DefaultTimeout = 2 * time.Second

// New returns a cache, which connects when it is first used.
func New(options *frontdv1.RemoteCacheOptions, version string) (*Cache, error) {
	address, err := endpoint.Parse(options.GetAddress())
	if err != nil {
		return nil, err
	}
	c := &Cache{instance: options.GetInstance(), timeout: cmp.Or(options.GetTimeout().AsDuration(), DefaultTimeout), readOnly: options.GetReadOnly()}
	if c.headers, err = headers(options, version); err != nil {
		return nil, err
	}
	reconnect := backoff.DefaultConfig
	reconnect.MaxDelay = shortestRest // the breakers do the waiting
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

// ReadOnly reports whether the options forbid Put.
func (c *Cache) ReadOnly() bool { return c.readOnly }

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
	command = blobOf(encode(&reapipb.Command{Arguments: []string{"frontd", hex.EncodeToString(key[:])}, OutputPaths: []string{outputPath}}))
	return blobOf(encode(&reapipb.Action{Command: command.GetDigest(), InputRoot: frontdv1.DigestOf(nil)})), command
}

// Get returns within the timeout. It returns nil if the cache lacks the result, or has lost the blob that the result names.
func (c *Cache) Get(ctx context.Context, key cache.Key) (data []byte, err error) {
	action, _ := actionFor(key)
	err = c.attempt(ctx, &c.reads, c.timeout, func(ctx context.Context) error {
		result, err := getActionResult.call(ctx, c, &reapipb.ResultRequest{Instance: c.instance, Action: action.GetDigest(), InlineOutputFiles: []string{outputPath}})
		if err == nil && len(result.GetOutputFiles()) == 1 {
			data, err = c.download(ctx, result.GetOutputFiles()[0])
		}
		if status.Code(err) == codes.NotFound {
			return nil
		}
		return err
	})
	return data, err
}

// Put stores a blob, if the cache takes writes and blobs of its size.
func (c *Cache) Put(ctx context.Context, key cache.Key, data []byte) error {
	action, command := actionFor(key)
	output := blobOf(data)
	const patience = 30 // no request waits for it
	return c.attempt(ctx, &c.writes, patience*c.timeout, func(ctx context.Context) error {
		capabilities, err := c.capabilities(ctx)
		if err != nil {
			return err
		}
		if updates := capabilities.GetUpdates(); updates != nil && !updates.GetEnabled() {
			return nil
		}
		if most := capabilities.GetMaxBlobBytes(); most > 0 && int64(len(data)) > most {
			return nil
		}
		// The API wants the action and its command stored before their result.
		if err := c.upload(ctx, batchBytes(capabilities), command, action, output); err != nil {
			return err
		}
		_, err = updateActionResult.call(ctx, c, &reapipb.ResultRequest{
			Instance: c.instance, Action: action.GetDigest(),
			Result: &reapipb.ActionResult{OutputFiles: []*reapipb.OutputFile{{Path: outputPath, Digest: output.GetDigest()}}},
		})
		return err
	})
}

// capabilities asks until it has had an answer. They are empty for a cache that does not tell.
func (c *Cache) capabilities(ctx context.Context) (*reapipb.Capabilities, error) {
	if known := c.known.Load(); known != nil {
		return known, nil
	}
	response, err := getCapabilities.call(ctx, c, &reapipb.CapabilitiesRequest{Instance: c.instance})
	if err != nil && status.Code(err) != codes.Unimplemented {
		return nil, err
	}
	const sha256 = 1
	told := cmp.Or(response.GetCache(), &reapipb.Capabilities{})
	if functions := told.GetDigestFunctions(); len(functions) > 0 && !slices.Contains(functions, sha256) {
		return nil, errors.New("the cache does not take SHA-256 digests")
	}
	c.known.Store(told)
	return told, nil
}
