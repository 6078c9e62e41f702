package reapi

import (
	"context"

	statuspb "google.golang.org/genproto/googleapis/rpc/status"
	"google.golang.org/grpc"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
)

// A method is a call with one message each way.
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
	return response, c.connection.Invoke(ctx, string(m), request, response)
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
