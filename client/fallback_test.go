package client_test

import (
	"net"
	"strings"
	"testing"

	"google.golang.org/grpc"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// dying is a daemon that sends the start of an output and then dies.
type dying struct {
	frontdv1.UnimplementedFrontdServiceServer
	server *grpc.Server
}

func (d dying) Compile(stream frontdv1.FrontdService_CompileServer) error {
	// The client's reply to the Need shows that it has the chunk.
	for _, response := range []*frontdv1.Response{
		{Kind: &frontdv1.Response_Chunk{Chunk: &frontdv1.Chunk{Data: []byte("half an output")}}},
		{Kind: &frontdv1.Response_Need{Need: &frontdv1.Need{}}},
	} {
		if err := stream.Send(response); err != nil {
			return err
		}
	}
	for range 2 {
		if _, err := stream.Recv(); err != nil {
			return err
		}
	}
	go d.server.Stop()
	<-stream.Context().Done()
	return nil
}

func TestFinishesInProcessWhenTheDaemonDies(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer()
	frontdv1.RegisterFrontdServiceServer(server, dying{server: server})
	go server.Serve(listener) //nolint:errcheck // it is meant to die

	c := client.New(client.Options{Daemon: listener.Addr().String(), Fallback: daemon.New(tablegen.New()).InProcess()})
	defer c.Close()
	// It dies during the first request, and is unreachable for the second.
	for range 2 {
		request := &client.Request{Language: "tablegen", Inputs: []string{"-"}, Stdin: strings.NewReader("def a;")}
		result, err := c.Compile(t.Context(), request, "records")
		if err != nil {
			t.Fatal(err)
		}
		const want = "------------- Classes -----------------\n------------- Defs -----------------\ndef a {\n}\n"
		if got := string(result.Outputs[0].Bytes()); got != want {
			t.Errorf("got %q", got)
		}
	}

	alone := client.New(client.Options{Daemon: listener.Addr().String()})
	defer alone.Close()
	if _, err := alone.Compile(t.Context(), &client.Request{Inputs: []string{"../bazel/examples/toy/Toy.td"}}, "records"); err == nil {
		t.Error("with no fallback, there is no error")
	}
}
