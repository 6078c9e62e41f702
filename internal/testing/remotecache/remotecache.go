// Package remotecache is a Remote Execution API cache for tests. It holds its clients to the API's text.
package remotecache

import (
	"cmp"
	"context"
	"net"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	repb "github.com/bazelbuild/remote-apis/build/bazel/remote/execution/v2"
	"github.com/bazelbuild/remote-apis/build/bazel/semver"
	"google.golang.org/genproto/googleapis/bytestream"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Server keeps everything in memory. Its fields are set before Start.
type Server struct {
	repb.UnimplementedActionCacheServer
	repb.UnimplementedCapabilitiesServer
	repb.UnimplementedContentAddressableStorageServer
	bytestream.UnimplementedByteStreamServer

	Instance   string
	BatchBytes int64 // zero is no limit
	// These three change only what the capabilities say.
	MaxBlobBytes    int64 // zero is no limit
	UpdatesDisabled bool
	DigestFunction  repb.DigestFunction_Value // zero is SHA-256
	// Inline puts an output's content in its result, if the client asks for that.
	Inline bool
	// ReadPause is the time between the 64 KiB messages of a streamed read.
	ReadPause time.Duration
	// BreakReads ends each streamed read with an error after its first message, unless that was all.
	BreakReads bool
	// Before, if set, sees each call first, by the last part of its method's name. Its error fails the call.
	Before func(ctx context.Context, method string) error

	mu      sync.Mutex
	blobs   map[string][]byte
	results map[string]*repb.ActionResult
	calls   map[string]int
}

// Start serves on a loopback port until the test ends, and returns HOST:PORT.
func (s *Server) Start(t testing.TB, options ...grpc.ServerOption) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s.calls = map[string]int{}
	s.Clear()
	server := grpc.NewServer(options...)
	repb.RegisterActionCacheServer(server, s)
	repb.RegisterCapabilitiesServer(server, s)
	repb.RegisterContentAddressableStorageServer(server, s)
	bytestream.RegisterByteStreamServer(server, s)
	go server.Serve(listener) //nolint:errcheck // it ends with the test
	t.Cleanup(server.Stop)
	return listener.Addr().String()
}

// Clear drops every result and blob.
func (s *Server) Clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.blobs = map[string][]byte{frontdv1.DigestOf(nil).GetHash(): {}}
	s.results = map[string]*repb.ActionResult{}
}

// Results returns how many results are stored.
func (s *Server) Results() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.results)
}

// Calls returns how often a method has been called.
func (s *Server) Calls(method string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.calls[method]
}

// Spoil changes the blob of every output file. Nil stands for one that has been evicted.
func (s *Server) Spoil(change func([]byte) []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, result := range s.results {
		for _, file := range result.GetOutputFiles() {
			hash := file.GetDigest().GetHash()
			s.blobs[hash] = change(slices.Clone(s.blobs[hash]))
		}
	}
}

// serve runs the body of a call under the lock.
func (s *Server) serve(ctx context.Context, method, instance string, body func() error) error {
	s.mu.Lock()
	s.calls[method]++
	s.mu.Unlock()
	if s.Before != nil {
		if err := s.Before(ctx, method); err != nil {
			return err
		}
	}
	if instance != s.Instance {
		return status.Errorf(codes.InvalidArgument, "there is no instance %q", instance)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return body()
}

func (s *Server) store(hash string, size int64, data []byte) error {
	if digest := frontdv1.DigestOf(data); digest.GetHash() != hash || digest.GetSizeBytes() != size {
		return status.Error(codes.InvalidArgument, "the data does not match the digest")
	}
	s.blobs[hash] = append([]byte{}, data...)
	return nil
}

func (s *Server) load(hash string) ([]byte, error) {
	if s.blobs[hash] == nil {
		return nil, status.Error(codes.NotFound, "there is no such blob")
	}
	return s.blobs[hash], nil
}

func (s *Server) checkBatch(bytes int64) error {
	if s.BatchBytes > 0 && bytes > s.BatchBytes {
		return status.Error(codes.InvalidArgument, "the batch is too large")
	}
	return nil
}

// GetCapabilities implements the API.
func (s *Server) GetCapabilities(ctx context.Context, r *repb.GetCapabilitiesRequest) (*repb.ServerCapabilities, error) {
	if err := s.serve(ctx, "GetCapabilities", r.GetInstanceName(), func() error { return nil }); err != nil {
		return nil, err
	}
	return &repb.ServerCapabilities{
		LowApiVersion:  &semver.SemVer{Major: 2},
		HighApiVersion: &semver.SemVer{Major: 2, Minor: 3},
		CacheCapabilities: &repb.CacheCapabilities{
			DigestFunctions:               []repb.DigestFunction_Value{cmp.Or(s.DigestFunction, repb.DigestFunction_SHA256)},
			ActionCacheUpdateCapabilities: &repb.ActionCacheUpdateCapabilities{UpdateEnabled: !s.UpdatesDisabled},
			MaxBatchTotalSizeBytes:        s.BatchBytes,
			MaxCasBlobSizeBytes:           s.MaxBlobBytes,
		},
	}, nil
}

// GetActionResult does not check that the result's blobs are still there, which the API allows.
func (s *Server) GetActionResult(ctx context.Context, r *repb.GetActionResultRequest) (result *repb.ActionResult, err error) {
	err = s.serve(ctx, "GetActionResult", r.GetInstanceName(), func() error {
		result = proto.CloneOf(s.results[r.GetActionDigest().GetHash()])
		if result == nil {
			return status.Error(codes.NotFound, "there is no such result")
		}
		for _, file := range result.GetOutputFiles() {
			if s.Inline && slices.Contains(r.GetInlineOutputFiles(), file.GetPath()) {
				file.Contents = s.blobs[file.GetDigest().GetHash()]
			}
		}
		return nil
	})
	return result, err
}

// UpdateActionResult wants the action, its command and its outputs stored first.
func (s *Server) UpdateActionResult(ctx context.Context, r *repb.UpdateActionResultRequest) (*repb.ActionResult, error) {
	return r.GetActionResult(), s.serve(ctx, "UpdateActionResult", r.GetInstanceName(), func() error {
		var action repb.Action
		err := proto.Unmarshal(s.blobs[r.GetActionDigest().GetHash()], &action)
		lacks := func(file *repb.OutputFile) bool { return s.blobs[file.GetDigest().GetHash()] == nil }
		if err != nil || s.blobs[action.GetCommandDigest().GetHash()] == nil || slices.ContainsFunc(r.GetActionResult().GetOutputFiles(), lacks) {
			return status.Error(codes.FailedPrecondition, "the action, its command or an output is missing")
		}
		s.results[r.GetActionDigest().GetHash()] = r.GetActionResult()
		return nil
	})
}

// FindMissingBlobs implements the API.
func (s *Server) FindMissingBlobs(ctx context.Context, r *repb.FindMissingBlobsRequest) (*repb.FindMissingBlobsResponse, error) {
	response := &repb.FindMissingBlobsResponse{}
	return response, s.serve(ctx, "FindMissingBlobs", r.GetInstanceName(), func() error {
		response.MissingBlobDigests = slices.DeleteFunc(r.GetBlobDigests(), func(d *repb.Digest) bool { return s.blobs[d.GetHash()] != nil })
		return nil
	})
}

// BatchUpdateBlobs implements the API.
func (s *Server) BatchUpdateBlobs(ctx context.Context, r *repb.BatchUpdateBlobsRequest) (*repb.BatchUpdateBlobsResponse, error) {
	response := &repb.BatchUpdateBlobsResponse{}
	return response, s.serve(ctx, "BatchUpdateBlobs", r.GetInstanceName(), func() error {
		if err := s.checkBatch(int64(proto.Size(r))); err != nil {
			return err
		}
		for _, blob := range r.GetRequests() {
			err := s.store(blob.GetDigest().GetHash(), blob.GetDigest().GetSizeBytes(), blob.GetData())
			result := &repb.BatchUpdateBlobsResponse_Response{Digest: blob.GetDigest(), Status: status.Convert(err).Proto()}
			response.Responses = append(response.Responses, result)
		}
		return nil
	})
}

// BatchReadBlobs implements the API.
func (s *Server) BatchReadBlobs(ctx context.Context, r *repb.BatchReadBlobsRequest) (*repb.BatchReadBlobsResponse, error) {
	response := &repb.BatchReadBlobsResponse{}
	return response, s.serve(ctx, "BatchReadBlobs", r.GetInstanceName(), func() error {
		for _, digest := range r.GetDigests() {
			data, err := s.load(digest.GetHash())
			result := &repb.BatchReadBlobsResponse_Response{Digest: digest, Data: data, Status: status.Convert(err).Proto()}
			response.Responses = append(response.Responses, result)
		}
		return s.checkBatch(int64(proto.Size(response)))
	})
}

var (
	readName  = regexp.MustCompile(`^(?:(.+)/)?blobs/([0-9a-f]{64})/(\d+)$`)
	writeName = regexp.MustCompile(`^(?:(.+)/)?uploads/[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}/blobs/([0-9a-f]{64})/(\d+)$`)

	errMalformed = status.Error(codes.InvalidArgument, "the resource's name or an offset is wrong")
)

// Read implements ByteStream.
func (s *Server) Read(r *bytestream.ReadRequest, stream bytestream.ByteStream_ReadServer) error {
	name := readName.FindStringSubmatch(r.GetResourceName())
	if name == nil {
		return errMalformed
	}
	var data []byte
	err := s.serve(stream.Context(), "Read", name[1], func() (err error) {
		data, err = s.load(name[2])
		return err
	})
	if err != nil {
		return err
	}
	rest := data[min(int(r.GetReadOffset()), len(data)):]
	for i, piece := range slices.Collect(slices.Chunk(rest, 64<<10)) {
		if i > 0 && s.BreakReads {
			return status.Error(codes.Unavailable, "the stream broke")
		}
		if i > 0 {
			select {
			case <-time.After(s.ReadPause):
			case <-stream.Context().Done():
				return stream.Context().Err()
			}
		}
		if err := stream.Send(&bytestream.ReadResponse{Data: piece}); err != nil {
			return err
		}
	}
	return nil
}

// Write implements ByteStream.
func (s *Server) Write(stream bytestream.ByteStream_WriteServer) error {
	var (
		name []string
		data []byte
	)
	for finished := false; !finished; {
		r, err := stream.Recv()
		if name == nil {
			name = writeName.FindStringSubmatch(r.GetResourceName())
		}
		if err != nil || name == nil || r.GetWriteOffset() != int64(len(data)) {
			return errMalformed
		}
		data = append(data, r.GetData()...)
		finished = r.GetFinishWrite()
	}
	size, _ := strconv.ParseInt(name[3], 10, 64) // a wrong size fails below
	if err := s.serve(stream.Context(), "Write", name[1], func() error { return s.store(name[2], size, data) }); err != nil {
		return err
	}
	return stream.SendAndClose(&bytestream.WriteResponse{CommittedSize: size})
}
