package reapi

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	messageBytes = 1 << 20 // well within gRPC's default limit
	framingBytes = 256     // some caches count a blob's digest and tags toward their limit
	maxBlobBytes = 2 << 30
)

// batchBytes is the most that goes in one batch call. A larger blob goes as a stream.
func batchBytes(capabilities *reapipb.Capabilities) int64 {
	if most := capabilities.GetMaxBatchBytes(); most > 0 {
		return min(most, messageBytes)
	}
	return messageBytes
}

func (c *Cache) resource(prefix string, digest *frontdv1.Digest) string {
	name := fmt.Sprintf("%s/%sblobs/%s/%d", c.instance, prefix, digest.GetHash(), digest.GetSizeBytes())
	return strings.TrimPrefix(name, "/")
}

var errWrongContent = errors.New("a blob does not match its digest")

func (c *Cache) download(ctx context.Context, file *reapipb.OutputFile) ([]byte, error) {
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
	if !proto.Equal(frontdv1.DigestOf(data), digest) {
		return nil, errWrongContent
	}
	return data, nil
}

func (c *Cache) readBatch(ctx context.Context, digest *frontdv1.Digest) ([]byte, error) {
	batch, err := batchReadBlobs.call(ctx, c, &reapipb.Digests{Instance: c.instance, Digests: []*frontdv1.Digest{digest}})
	if err != nil || len(batch.GetResults()) == 0 {
		return nil, err
	}
	return batch.GetResults()[0].GetData(), errorOf(batch.GetResults()[0].GetStatus())
}

// readStream goes on from where it was if a stream breaks after some progress.
func (c *Cache) readStream(ctx context.Context, digest *frontdv1.Digest) (data []byte, err error) {
	for {
		offset := len(data)
		stream, err := c.startRead(ctx, &reapipb.ReadRequest{Resource: c.resource("", digest), Offset: int64(offset)})
		for err == nil && int64(len(data)) <= digest.GetSizeBytes() {
			var response reapipb.ReadResponse
			err = stream.RecvMsg(&response)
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
func (c *Cache) upload(ctx context.Context, batchBytes int64, blobs ...*reapipb.Blob) error {
	query := &reapipb.Digests{Instance: c.instance}
	for _, b := range blobs {
		query.Digests = append(query.Digests, b.GetDigest())
	}
	missing, err := findMissingBlobs.call(ctx, c, query)
	if err != nil {
		return err
	}
	var batch []*reapipb.Blob
	room := batchBytes
	for _, b := range blobs {
		switch size := b.GetDigest().GetSizeBytes() + framingBytes; {
		case !slices.ContainsFunc(missing.GetDigests(), func(d *frontdv1.Digest) bool { return d.GetHash() == b.GetDigest().GetHash() }):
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

func (c *Cache) writeBatch(ctx context.Context, blobs []*reapipb.Blob) error {
	if len(blobs) == 0 {
		return nil
	}
	batch, err := batchUpdateBlobs.call(ctx, c, &reapipb.BatchUpdateRequest{Instance: c.instance, Blobs: blobs})
	for _, result := range batch.GetResults() { // each blob fails by itself
		err = cmp.Or(err, errorOf(result.GetStatus()))
	}
	return err
}

func (c *Cache) writeStream(ctx context.Context, b *reapipb.Blob) error {
	stream, err := c.startWrite(ctx)
	if err != nil {
		return err
	}
	name, size := c.resource("uploads/"+uuid()+"/", b.GetDigest()), b.GetDigest().GetSizeBytes()
	// Sending fails once the cache has ended the call, as it does at once if another client has just stored the blob.
	for offset := int64(0); offset < size && err == nil; offset += messageBytes {
		end := min(offset+messageBytes, size)
		err = stream.SendMsg(&reapipb.WriteRequest{Resource: name, Offset: offset, Data: b.GetData()[offset:end], Finish: end == size})
	}
	var response reapipb.WriteResponse
	if err = cmp.Or(stream.CloseSend(), stream.RecvMsg(&response)); err == nil && response.GetCommittedBytes() != size {
		return fmt.Errorf("the cache took %d bytes of %d", response.GetCommittedBytes(), size)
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
