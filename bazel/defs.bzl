"""frontd's rules. docs/bazel.md describes them."""

load("//bazel/private:antlr.bzl", _Antlr2Info = "Antlr2Info", _antlr2_generate = "antlr2_generate")
load("//bazel/private:ir.bzl", _ir_library = "ir_library")
load("//bazel/private:rtlil.bzl", _RtlilInfo = "RtlilInfo", _rtlil_library = "rtlil_library", _rtlil_netlist = "rtlil_netlist")
load("//bazel/private:tablegen.bzl", _gentbl_rule = "gentbl_rule", _gentbl_test = "gentbl_test", _td_template = "td_template")
load("//bazel/private:tablegen_library.bzl", _TdInfo = "TdInfo", _td_library = "td_library")
load("//bazel/private:tablegen_macros.bzl", _gentbl_cc_library = "gentbl_cc_library", _gentbl_filegroup = "gentbl_filegroup")
load("//bazel/private:tablegen_shards.bzl", _gentbl_shard_rule = "gentbl_shard_rule", _gentbl_sharded_op_defs = "gentbl_sharded_op_defs", _gentbl_sharded_ops = "gentbl_sharded_ops")
load("//bazel/private:toolchain.bzl", _frontd_toolchain = "frontd_toolchain")

Antlr2Info = _Antlr2Info
RtlilInfo = _RtlilInfo
TdInfo = _TdInfo
antlr2_generate = _antlr2_generate
frontd_toolchain = _frontd_toolchain
gentbl_cc_library = _gentbl_cc_library
gentbl_filegroup = _gentbl_filegroup
gentbl_rule = _gentbl_rule
gentbl_shard_rule = _gentbl_shard_rule
gentbl_sharded_op_defs = _gentbl_sharded_op_defs
gentbl_sharded_ops = _gentbl_sharded_ops
gentbl_test = _gentbl_test
ir_library = _ir_library
rtlil_library = _rtlil_library
rtlil_netlist = _rtlil_netlist
td_library = _td_library
td_template = _td_template
