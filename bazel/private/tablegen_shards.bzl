"""Splits a dialect's operations over several C++ files, with the arguments of the namesakes in LLVM's utils/bazel.

With -op-shard-count=N, mlir-tblgen puts the operations into N groups, each behind a macro GET_OP_DEFS_<index>.
A shard is a copy of one hand-written source with one of those macros defined at its top.
"""

load(":tablegen_macros.bzl", "gentbl_cc_library")

def _gentbl_shard_rule_impl(ctx):
    source = ctx.file.src_file
    out = ctx.outputs.out
    args = ctx.actions.args()
    action = dict(
        arguments = [args],
        inputs = [source],
        outputs = [out],
        execution_requirements = {"supports-path-mapping": "1"},
        mnemonic = "ShardGenerate",
        progress_message = "Writing shard %d of %s" % (ctx.attr.index, source.short_path),
        use_default_shell_env = True,
    )
    if ctx.attr.sharder:
        args.add_all([source, "-op-shard-index", ctx.attr.index, "-o", out])
        ctx.actions.run(executable = ctx.executable.sharder, **action)
    else:
        args.add_all([ctx.attr.index, source, out])
        ctx.actions.run_shell(command = '{ echo "#define GET_OP_DEFS_$1"; cat "$2"; } >"$3"', **action)

gentbl_shard_rule = rule(
    implementation = _gentbl_shard_rule_impl,
    doc = "Writes one shard of a source file.",
    attrs = {
        "index": attr.int(doc = "Which shard, from 0.", mandatory = True),
        "out": attr.output(doc = "The file to write.", mandatory = True),
        "sharder": attr.label(doc = "mlir-src-sharder. Without it, the shell writes the shard.", allow_files = True, cfg = "exec", executable = True),
        "src_file": attr.label(doc = "The source that includes the operations' definitions.", allow_single_file = True, mandatory = True),
    },
)

def _shards(prefix, source, count, **attrs):
    """Declares a target for each shard, and returns their files."""
    files = []
    for index in range(count):
        file = "shard_copy_%d_%s" % (index, source)
        gentbl_shard_rule(name = prefix + str(index), index = index, src_file = source, out = file, **attrs)
        files.append(file)
    return files

def gentbl_sharded_op_defs(name, source_file, shard_count):
    """Writes the shards of a source file.

    Args:
      name: What the targets' names begin with.
      source_file: The source that includes the operations' definitions.
      shard_count: How many shards to write.

    Returns:
      The shards' file names, for a cc_library's srcs.
    """
    return _shards(name + "_shard_", source_file, shard_count)

def gentbl_sharded_ops(name, tblgen, sharder, td_file, shard_count, src_file, src_out, hdr_out, test = False, includes = [], strip_include_prefix = None, deps = [], **kwargs):
    """Generates sharded operations, and makes a filegroup of the declarations, the definitions and the shards.

    Args:
      name: The filegroup's name. That of the cc_library with the two generated files ends in __gentbl_cc_lib.
      tblgen: mlir-tblgen.
      sharder: As for gentbl_shard_rule.
      td_file: As for gentbl_cc_library.
      shard_count: How many shards to write.
      src_file: As for gentbl_shard_rule.
      src_out: The file for the definitions.
      hdr_out: The file for the declarations.
      test: As for gentbl_cc_library. It also makes the shards testonly.
      includes: As for gentbl_cc_library.
      strip_include_prefix: As for gentbl_cc_library.
      deps: As for gentbl_cc_library.
      **kwargs: Attributes for every target, such as visibility.
    """
    count = "-op-shard-count=%d" % shard_count
    gentbl_cc_library(
        name = name + "__gentbl_cc_lib",
        tblgen = tblgen,
        td_file = td_file,
        tbl_outs = {hdr_out: ["-gen-op-decls", count], src_out: ["-gen-op-defs", count]},
        includes = includes,
        deps = deps,
        strip_include_prefix = strip_include_prefix,
        test = test,
        **kwargs
    )
    attrs = dict(kwargs, testonly = True) if test else kwargs
    shards = _shards(name + "__src_shard", src_file, shard_count, sharder = sharder, **attrs)
    native.filegroup(name = name, srcs = [hdr_out, src_out] + shards, **attrs)
