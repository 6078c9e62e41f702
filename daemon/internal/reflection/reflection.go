// Package reflection is gRPC's reflection service, for tools such as grpcurl.
//
// gRPC's own brings in package protodesc, whose initialisation every client would pay.
package reflection

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// Register adds the service to a server, and again under the name that older tools know. The messages are the same.
func Register(server *grpc.Server) {
	older := reflectionpb.ServerReflection_ServiceDesc
	older.ServiceName = olderName
	server.RegisterService(&older, service{server: server})
	reflectionpb.RegisterServerReflectionServer(server, service{server: server})
}

const olderName = "grpc.reflection.v1alpha.ServerReflection"

type service struct {
	reflectionpb.UnimplementedServerReflectionServer
	server *grpc.Server
}

func (s service) ServerReflectionInfo(stream reflectionpb.ServerReflection_ServerReflectionInfoServer) error {
	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		response := &reflectionpb.ServerReflectionResponse{ValidHost: request.GetHost(), OriginalRequest: request}
		if err := s.answer(request, response); err != nil {
			response.MessageResponse = &reflectionpb.ServerReflectionResponse_ErrorResponse{
				ErrorResponse: &reflectionpb.ErrorResponse{ErrorCode: int32(codes.NotFound), ErrorMessage: err.Error()},
			}
		}
		if err := stream.Send(response); err != nil {
			return err
		}
	}
}

func (s service) answer(request *reflectionpb.ServerReflectionRequest, response *reflectionpb.ServerReflectionResponse) error {
	switch asked := request.GetMessageRequest().(type) {
	case *reflectionpb.ServerReflectionRequest_ListServices:
		list := &reflectionpb.ListServiceResponse{}
		for _, name := range slices.Sorted(maps.Keys(s.server.GetServiceInfo())) {
			if name != olderName { // it has no descriptor
				list.Service = append(list.Service, &reflectionpb.ServiceResponse{Name: name})
			}
		}
		response.MessageResponse = &reflectionpb.ServerReflectionResponse_ListServicesResponse{ListServicesResponse: list}
		return nil
	case *reflectionpb.ServerReflectionRequest_AllExtensionNumbersOfType:
		list := &reflectionpb.ExtensionNumberResponse{BaseTypeName: asked.AllExtensionNumbersOfType}
		base := protoreflect.FullName(list.GetBaseTypeName())
		protoregistry.GlobalTypes.RangeExtensionsByMessage(base, func(x protoreflect.ExtensionType) bool {
			list.ExtensionNumber = append(list.ExtensionNumber, int32(x.TypeDescriptor().Number()))
			return true
		})
		response.MessageResponse = &reflectionpb.ServerReflectionResponse_AllExtensionNumbersResponse{AllExtensionNumbersResponse: list}
		return nil
	}
	found, err := find(request)
	if err != nil {
		return err
	}
	files, err := withImports(found.ParentFile())
	response.MessageResponse = &reflectionpb.ServerReflectionResponse_FileDescriptorResponse{
		FileDescriptorResponse: &reflectionpb.FileDescriptorResponse{FileDescriptorProto: files},
	}
	return err
}

// find returns the file, the extension or the symbol that a request names.
func find(request *reflectionpb.ServerReflectionRequest) (protoreflect.Descriptor, error) {
	if path := request.GetFileByFilename(); path != "" {
		return protoregistry.GlobalFiles.FindFileByPath(path)
	}
	if x := request.GetFileContainingExtension(); x != nil {
		base := protoreflect.FullName(x.GetContainingType())
		found, err := protoregistry.GlobalTypes.FindExtensionByNumber(base, protoreflect.FieldNumber(x.GetExtensionNumber()))
		if err != nil {
			return nil, err
		}
		return found.TypeDescriptor(), nil
	}
	return protoregistry.GlobalFiles.FindDescriptorByName(protoreflect.FullName(request.GetFileContainingSymbol()))
}

// withImports returns the descriptors of a file and of all that it imports, each once.
func withImports(first protoreflect.FileDescriptor) (encoded [][]byte, err error) {
	files := []protoreflect.FileDescriptor{first}
	for next := 0; next < len(files); next++ { // the list grows as imports are found
		file := files[next]
		descriptor, err := encode(file)
		if err != nil {
			return nil, err
		}
		encoded = append(encoded, descriptor)
		for i := range file.Imports().Len() {
			if imported := file.Imports().Get(i).FileDescriptor; !slices.Contains(files, imported) {
				files = append(files, imported)
			}
		}
	}
	return encoded, nil
}

// encode gets a file's descriptor from one of its generated messages, each of which carries it.
func encode(file protoreflect.FileDescriptor) ([]byte, error) {
	if file.Messages().Len() == 0 {
		return nil, fmt.Errorf("%s has no message", file.Path())
	}
	first, err := protoregistry.GlobalTypes.FindMessageByName(file.Messages().Get(0).FullName())
	if err != nil {
		return nil, err
	}
	carrier, ok := first.Zero().Interface().(interface{ Descriptor() ([]byte, []int) })
	if !ok {
		return nil, fmt.Errorf("%s was generated without its descriptor", file.Path())
	}
	compressed, _ := carrier.Descriptor()
	descriptor, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(descriptor)
}
