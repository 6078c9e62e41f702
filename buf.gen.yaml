version: v2
plugins:
  - local: [go, tool, -modfile=.ci/tools/protoc.mod, protoc-gen-go]
    out: .
    opt: module=github.com/frontd/frontd
  - local: [go, tool, -modfile=.ci/tools/protoc.mod, protoc-gen-go-grpc]
    out: .
    opt: module=github.com/frontd/frontd
