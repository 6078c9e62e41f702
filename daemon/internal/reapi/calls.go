package reapi

import (
	"context"
	"fmt"
	"strings"

	statuspb "google.golang.org/genproto/googleapis/rpc/status"
	"google.golang.org/grpc"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A method is the name of a call with one message each way. Its type arguments tie the name to those messages.
type method[Request, Response any] string

const api = "/build.bazel.remote.execution.v2."

const (
	getCapabilities    method[reapipb.CapabilitiesRequest, reapipb.CapabilitiesResponse] = api + "Capabilities/GetCapabilities"
	getActionResult    method[reapipb.ResultRequest, reapipb.ActionResult]               = api + "ActionCache/GetActionResult"
	updateActionResult method[reapipb.ResultRequest, reapipb.ActionResult]               = api + "ActionCache/UpdateActionResult"
	findMissingBlobs   method[reapipb.Digests, reapipb.Digests]                          = api + "ContentAddressableStorage/FindMissingBlobs"
	batchReadBlobs     method[reapipb.Digests, reapipb.BatchReadResponse]                = api + "ContentAddressableStorage/BatchReadBlobs"
	batchUpdateBlobs   method[reapipb.BatchUpdateRequest, reapipb.BatchUpdateResponse]   = api + "ContentAddressableStorage/BatchUpdateBlobs"
)

func (m method[Request, Response]) call(ctx context.Context, c *Cache, request *Request) (*Response, error) {
	response := new(Response)
	if err := c.connection.Invoke(ctx, string(m), request, response); err != nil {
		return nil, err
	}
	return response, nil
}

const (
	messageBytes = 1 << 20 // well within gRPC's default limit
	framingBytes = 256     // some caches count a blob's digest and tags toward their limit
)

// batchBytes is the most that goes in one batch call. A larger blob goes as a stream.
func batchBytes(capabilities *reapipb.Capabilities) int64 {
	if most := capabilities.GetMaxBatchBytes(); most > 0 {
		return min(most, messageBytes)
	}
	return messageBytes
}

// resource returns the name of a blob in a ByteStream call.
func (c *Cache) resource(prefix string, digest *frontdv1.Digest) string {
	name := fmt.Sprintf("%s/%sblobs/%s/%d", c.instance, prefix, digest.GetHash(), digest.GetSizeBytes())
	return strings.TrimPrefix(name, "/")
}

func (c *Cache) startRead(ctx context.Context, request *reapipb.ReadRequest) (grpc.ClientStream, error) {
	stream, err := c.connection.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true}, "/google.bytestream.ByteStream/Read")
	if err != nil {
		return nil, err
	}
	return stream, stream.SendMsg(request)
}

func (c *Cache) startWrite(ctx context.Context) (grpc.ClientStream, error) {
	return c.connection.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true}, "/google.bytestream.ByteStream/Write")
}

// errorOf returns nil for the status of a blob that went well.
func errorOf(s *reapipb.Status) error {
	return status.ErrorProto(&statuspb.Status{Code: s.GetCode(), Message: s.GetMessage(), Details: s.GetDetails()})
}
