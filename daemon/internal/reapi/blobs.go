package reapi

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	repb "github.com/bazelbuild/remote-apis/build/bazel/remote/execution/v2"
	"google.golang.org/genproto/googleapis/bytestream"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

const (
	messageBytes = 1 << 20 // well within gRPC's default limit
	framingBytes = 256     // some caches count a blob's digest and tags toward their limit
	maxBlobBytes = 2 << 30
)

// batchBytes is the most that goes in one batch call. A larger blob goes as a stream.
func batchBytes(capabilities *repb.CacheCapabilities) int64 {
	if most := capabilities.GetMaxBatchTotalSizeBytes(); most > 0 {
		return min(most, messageBytes)
	}
	return messageBytes
}

func (c *Cache) resource(prefix string, digest *repb.Digest) string {
	name := fmt.Sprintf("%s/%sblobs/%s/%d", c.instance, prefix, digest.GetHash(), digest.GetSizeBytes())
	return strings.TrimPrefix(name, "/")
}

var errWrongContent = errors.New("a blob does not match its digest")

func (c *Cache) download(ctx context.Context, file *repb.OutputFile) ([]byte, error) {
	data, digest := file.GetContents(), file.GetDigest()
	if digest.GetSizeBytes() <= 0 || digest.GetSizeBytes() > maxBlobBytes {
		return nil, errWrongContent
	}
	if len(data) == 0 { // the cache need not inline it
		capabilities, err := c.capabilities(ctx)
		if err != nil {
			return nil, err
		}
		read := c.readStream
		if digest.GetSizeBytes()+framingBytes <= batchBytes(capabilities) {
			read = c.readBatch
		}
		if data, err = read(ctx, digest); err != nil {
			return nil, err
		}
	}
	if !proto.Equal(blobOf(data).digest, digest) {
		return nil, errWrongContent
	}
	return data, nil
}

func (c *Cache) readBatch(ctx context.Context, digest *repb.Digest) ([]byte, error) {
	batch, err := c.cas.BatchReadBlobs(ctx, &repb.BatchReadBlobsRequest{InstanceName: c.instance, Digests: []*repb.Digest{digest}})
	if err != nil || len(batch.GetResponses()) == 0 {
		return nil, err
	}
	return batch.GetResponses()[0].GetData(), status.ErrorProto(batch.GetResponses()[0].GetStatus())
}

// readStream goes on from where it was if a stream breaks after some progress.
func (c *Cache) readStream(ctx context.Context, digest *repb.Digest) (data []byte, err error) {
	for {
		offset := len(data)
		stream, err := c.streams.Read(ctx, &bytestream.ReadRequest{ResourceName: c.resource("", digest), ReadOffset: int64(offset)})
		for err == nil && int64(len(data)) <= digest.GetSizeBytes() {
			var response *bytestream.ReadResponse
			response, err = stream.Recv()
			data = append(data, response.GetData()...)
		}
		if err == nil || errors.Is(err, io.EOF) {
			return data, nil
		}
		if delay, passing := transient(err); !passing || delay > 0 || len(data) == offset {
			return nil, err
		}
	}
}

// upload stores those of the blobs that the cache lacks.
func (c *Cache) upload(ctx context.Context, batchBytes int64, blobs ...blob) error {
	query := &repb.FindMissingBlobsRequest{InstanceName: c.instance}
	for _, b := range blobs {
		query.BlobDigests = append(query.BlobDigests, b.digest)
	}
	missing, err := c.cas.FindMissingBlobs(ctx, query)
	if err != nil {
		return err
	}
	var batch []blob
	room := batchBytes
	for _, b := range blobs {
		switch size := b.digest.GetSizeBytes() + framingBytes; {
		case !slices.ContainsFunc(missing.GetMissingBlobDigests(), func(d *repb.Digest) bool { return d.GetHash() == b.digest.GetHash() }):
		case size <= room:
			batch, room = append(batch, b), room-size
		default:
			if err := c.writeStream(ctx, b); err != nil {
				return err
			}
		}
	}
	return c.writeBatch(ctx, batch)
}

func (c *Cache) writeBatch(ctx context.Context, blobs []blob) error {
	if len(blobs) == 0 {
		return nil
	}
	request := &repb.BatchUpdateBlobsRequest{InstanceName: c.instance}
	for _, b := range blobs {
		request.Requests = append(request.Requests, &repb.BatchUpdateBlobsRequest_Request{Digest: b.digest, Data: b.data})
	}
	batch, err := c.cas.BatchUpdateBlobs(ctx, request)
	for _, response := range batch.GetResponses() { // each blob fails by itself
		if err == nil {
			err = status.ErrorProto(response.GetStatus())
		}
	}
	return err
}

func (c *Cache) writeStream(ctx context.Context, b blob) error {
	stream, err := c.streams.Write(ctx)
	if err != nil {
		return err
	}
	name, size := c.resource("uploads/"+uuid()+"/", b.digest), b.digest.GetSizeBytes()
	// Send fails once the cache has ended the call, as it does at once if another client has just stored the blob.
	for offset := int64(0); offset < size && err == nil; offset += messageBytes {
		end := min(offset+messageBytes, size)
		err = stream.Send(&bytestream.WriteRequest{ResourceName: name, WriteOffset: offset, Data: b.data[offset:end], FinishWrite: end == size})
	}
	response, err := stream.CloseAndRecv()
	if err == nil && response.GetCommittedSize() != size {
		return fmt.Errorf("the cache took %d bytes of %d", response.GetCommittedSize(), size)
	}
	return err
}

// uuid returns a random one, of version 4.
func uuid() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // it never fails
	id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}
