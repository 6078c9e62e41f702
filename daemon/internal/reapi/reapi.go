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

	repb "github.com/bazelbuild/remote-apis/build/bazel/remote/execution/v2"
	"google.golang.org/genproto/googleapis/bytestream"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/internal/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Cache is safe for concurrent use.
type Cache struct {
	connection *grpc.ClientConn
	actions    repb.ActionCacheClient
	cas        repb.ContentAddressableStorageClient
	streams    bytestream.ByteStreamClient

	instance string
	headers  metadata.MD
	timeout  time.Duration
	readOnly bool

	known atomic.Pointer[repb.CacheCapabilities]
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
	c.actions, c.cas = repb.NewActionCacheClient(c.connection), repb.NewContentAddressableStorageClient(c.connection)
	c.streams = bytestream.NewByteStreamClient(c.connection)
	return c, nil
}

// Close ends the connection.
func (c *Cache) Close() error { return c.connection.Close() }

// ReadOnly reports whether the options forbid Put.
func (c *Cache) ReadOnly() bool { return c.readOnly }

const outputPath = "entry"

// A blob is content with its digest.
type blob struct {
	digest *repb.Digest
	data   []byte
}

func blobOf(data []byte) blob {
	digest := frontdv1.DigestOf(data)
	return blob{&repb.Digest{Hash: digest.GetHash(), SizeBytes: digest.GetSizeBytes()}, data}
}

// encode cannot fail, since the messages hold only ASCII.
func encode(m proto.Message) []byte {
	data, _ := proto.MarshalOptions{Deterministic: true}.Marshal(m)
	return data
}

// actionFor returns the action that stands for a key, and its command. Its input root is the empty blob, which every cache has.
func actionFor(key cache.Key) (action, command blob) {
	command = blobOf(encode(&repb.Command{Arguments: []string{"frontd", hex.EncodeToString(key[:])}, OutputPaths: []string{outputPath}}))
	return blobOf(encode(&repb.Action{CommandDigest: command.digest, InputRootDigest: blobOf(nil).digest})), command
}

// Get returns within the timeout. It returns nil if the cache lacks the result, or has lost the blob that the result names.
func (c *Cache) Get(ctx context.Context, key cache.Key) (data []byte, err error) {
	action, _ := actionFor(key)
	err = c.attempt(ctx, &c.reads, c.timeout, func(ctx context.Context) error {
		result, err := c.actions.GetActionResult(ctx, &repb.GetActionResultRequest{
			InstanceName: c.instance, ActionDigest: action.digest, InlineOutputFiles: []string{outputPath},
		})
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
		if updates := capabilities.GetActionCacheUpdateCapabilities(); updates != nil && !updates.GetUpdateEnabled() {
			return nil
		}
		if most := capabilities.GetMaxCasBlobSizeBytes(); most > 0 && int64(len(data)) > most {
			return nil
		}
		// The API wants the action and its command stored before their result.
		if err := c.upload(ctx, batchBytes(capabilities), command, action, output); err != nil {
			return err
		}
		_, err = c.actions.UpdateActionResult(ctx, &repb.UpdateActionResultRequest{
			InstanceName: c.instance, ActionDigest: action.digest,
			ActionResult: &repb.ActionResult{OutputFiles: []*repb.OutputFile{{Path: outputPath, Digest: output.digest}}},
		})
		return err
	})
}

// capabilities asks until it has had an answer. They are empty for a cache that does not tell.
func (c *Cache) capabilities(ctx context.Context) (*repb.CacheCapabilities, error) {
	if known := c.known.Load(); known != nil {
		return known, nil
	}
	response, err := repb.NewCapabilitiesClient(c.connection).GetCapabilities(ctx, &repb.GetCapabilitiesRequest{InstanceName: c.instance})
	if err != nil && status.Code(err) != codes.Unimplemented {
		return nil, err
	}
	told := cmp.Or(response.GetCacheCapabilities(), &repb.CacheCapabilities{})
	if functions := told.GetDigestFunctions(); len(functions) > 0 && !slices.Contains(functions, repb.DigestFunction_SHA256) {
		return nil, errors.New("the cache does not take SHA-256 digests")
	}
	c.known.Store(told)
	return told, nil
}
