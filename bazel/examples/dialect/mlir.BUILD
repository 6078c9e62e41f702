load("@frontd//bazel:defs.bzl", "td_library")
load("@rules_cc//cc:defs.bzl", "cc_library")

package(default_visibility = ["//visibility:public"])

exports_files(["bin/mlir-tblgen"])

td_library(
    name = "td_files",
    srcs = glob([
        "include/mlir/IR/*.td",
        "include/mlir/Interfaces/*.td",
    ]),
    includes = ["include"],
)

cc_library(
    name = "headers",
    includes = ["include"],
    textual_hdrs = glob([
        "include/llvm/ADT/**",
        "include/llvm/Config/**",
        "include/llvm/Support/**",
        "include/llvm-c/**",
        "include/mlir/Bytecode/**",
        "include/mlir/IR/**",
        "include/mlir/Interfaces/**",
        "include/mlir/Support/**",
    ]),
)
