package reapi

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// missing returns those of the blobs that the cache lacks.
func (c *Cache) missing(ctx context.Context, blobs ...*reapipb.Blob) ([]*reapipb.Blob, error) {
	query := &reapipb.Digests{Instance: c.instance}
	for _, b := range blobs {
		query.Digests = append(query.Digests, b.GetDigest())
	}
	answer, err := findMissingBlobs.call(ctx, c, query)
	if err != nil {
		return nil, err
	}
	var missing []*reapipb.Blob
	for _, b := range blobs {
		isThisBlob := func(d *frontdv1.Digest) bool { return d.GetHash() == b.GetDigest().GetHash() }
		if slices.ContainsFunc(answer.GetDigests(), isThisBlob) {
			missing = append(missing, b)
		}
	}
	return missing, nil
}

// upload stores as many blobs as fit in one batch call, and streams the others.
func (c *Cache) upload(ctx context.Context, batchBytes int64, blobs []*reapipb.Blob) error {
	var batched, streamed []*reapipb.Blob
	room := batchBytes
	for _, b := range blobs {
		size := b.GetDigest().GetSizeBytes() + framingBytes
		if size <= room && !c.lacksBatchUpdate.Load() {
			batched = append(batched, b)
			room -= size
		} else {
			streamed = append(streamed, b)
		}
	}
	err := c.writeBatch(ctx, batched)
	if status.Code(err) == codes.Unimplemented {
		c.lacksBatchUpdate.Store(true)
		streamed = blobs
	} else if err != nil {
		return err
	}
	for _, b := range streamed {
		if err := c.writeStream(ctx, b); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cache) writeBatch(ctx context.Context, blobs []*reapipb.Blob) error {
	if len(blobs) == 0 {
		return nil
	}
	batch, err := batchUpdateBlobs.call(ctx, c, &reapipb.BatchUpdateRequest{Instance: c.instance, Blobs: blobs})
	if err != nil {
		return err
	}
	for _, result := range batch.GetResults() { // each blob fails by itself
		if err := errorOf(result.GetStatus()); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cache) writeStream(ctx context.Context, b *reapipb.Blob) error {
	stream, err := c.startWrite(ctx)
	if err != nil {
		return err
	}
	name := c.resource("uploads/"+uuid()+"/", b.GetDigest())
	size := b.GetDigest().GetSizeBytes()
	for offset := int64(0); offset < size; offset += messageBytes {
		end := min(offset+messageBytes, size)
		request := &reapipb.WriteRequest{Resource: name, Offset: offset, Data: b.GetData()[offset:end], Finish: end == size}
		if stream.SendMsg(request) != nil {
			// The cache has ended the call, as it does at once if another client has just stored the blob. RecvMsg says how.
			break
		}
	}
	if err := stream.CloseSend(); err != nil {
		return err
	}
	var response reapipb.WriteResponse
	if err := stream.RecvMsg(&response); err != nil {
		return err
	}
	if response.GetCommittedBytes() != size {
		return fmt.Errorf("it took %d bytes of %d", response.GetCommittedBytes(), size)
	}
	return nil
}

// uuid returns a random one, of version 4.
func uuid() string {
	var id [16]byte
	_, _ = rand.Read(id[:])   // it never fails
	id[6] = id[6]&0x0f | 0x40 // the version
	id[8] = id[8]&0x3f | 0x80 // the variant
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}
