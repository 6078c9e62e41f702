// This file keeps `go build ./...` in frontd's checkout out of this folder, which only Bazel can build.
module example.com/settings

go 1.26.0
