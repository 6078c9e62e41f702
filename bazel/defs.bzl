"""frontd's rules. docs/bazel.md describes them."""

load("//bazel/private:tablegen.bzl", _TdInfo = "TdInfo", _gentbl_rule = "gentbl_rule", _td_library = "td_library")
load("//bazel/private:toolchain.bzl", _frontd_toolchain = "frontd_toolchain")

TdInfo = _TdInfo
frontd_toolchain = _frontd_toolchain
gentbl_rule = _gentbl_rule
td_library = _td_library
