# Makes this folder a repository for Bazel without Bzlmod. There the toolchain
# comes from //bazel:repositories.bzl, and no Go package's BUILD file is loaded.
workspace(name = "frontd")
