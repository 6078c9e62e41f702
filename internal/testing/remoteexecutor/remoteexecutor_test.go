package remoteexecutor

import (
	"testing"

	repb "github.com/bazelbuild/remote-apis/build/bazel/remote/execution/v2"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
)

func TestTheServerOffersExecution(t *testing.T) {
	connection, err := grpc.NewClient(Start(t), grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close() //nolint:errcheck // the test is over
	ctx := metadata.AppendToOutgoingContext(t.Context(), "build.bazel.remote.execution.v2.requestmetadata-bin", "")
	capabilities, err := repb.NewCapabilitiesClient(connection).GetCapabilities(ctx, &repb.GetCapabilitiesRequest{})
	if err != nil {
		t.Fatal(err)
	}
	if !capabilities.GetExecutionCapabilities().GetExecEnabled() {
		t.Errorf("the capabilities are %v", capabilities)
	}
}
