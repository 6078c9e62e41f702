"""frontd's rules. docs/bazel.md describes them."""

load("//bazel/private:antlr.bzl", _Antlr2Info = "Antlr2Info", _antlr2_generate = "antlr2_generate")
load("//bazel/private:rtlil.bzl", _RtlilInfo = "RtlilInfo", _rtlil_library = "rtlil_library", _rtlil_netlist = "rtlil_netlist")
load("//bazel/private:tablegen.bzl", _TdInfo = "TdInfo", _gentbl_rule = "gentbl_rule", _td_library = "td_library")
load("//bazel/private:toolchain.bzl", _frontd_toolchain = "frontd_toolchain")

Antlr2Info = _Antlr2Info
RtlilInfo = _RtlilInfo
TdInfo = _TdInfo
antlr2_generate = _antlr2_generate
frontd_toolchain = _frontd_toolchain
gentbl_rule = _gentbl_rule
rtlil_library = _rtlil_library
rtlil_netlist = _rtlil_netlist
td_library = _td_library
