"""Rules for TableGen, with the attributes of their namesakes in LLVM's utils/bazel."""

load(":toolchain.bzl", "TOOLCHAIN_TYPE", "run_frontd")

TdInfo = provider(
    doc = "TableGen files, and the include path that finds them.",
    fields = {
        "transitive_includes": "A depset of folders, relative to the execution root.",
        "transitive_sources": "A depset of files.",
    },
)

def _include_dirs(ctx, includes):
    """Returns each folder's place among the sources and among the generated files."""
    dirs = []
    for include in includes:
        package = "" if include.startswith("/") else ctx.label.package
        parts = [ctx.label.workspace_root, package] + include.split("/")
        path = "/".join([part for part in parts if part not in ("", ".")])
        dirs.append(path or ".")
        dirs += [(root.path + "/" + path).rstrip("/") for root in (ctx.genfiles_dir, ctx.bin_dir)]
    return dirs

def _td_info(files, include_dirs, deps):
    return TdInfo(
        transitive_sources = depset(files, transitive = [dep[TdInfo].transitive_sources for dep in deps]),
        transitive_includes = depset(include_dirs, transitive = [dep[TdInfo].transitive_includes for dep in deps]),
    )

_INCLUDES = attr.string_list(
    doc = "Folders to search for includes, relative to the package or, with a leading /, to the repository.",
)

_DEPS = attr.label_list(doc = "The td_library targets whose files are included.", providers = [TdInfo])

def _td_library_impl(ctx):
    info = _td_info(ctx.files.srcs, _include_dirs(ctx, ctx.attr.includes), ctx.attr.deps)
    runfiles = ctx.runfiles(transitive_files = info.transitive_sources)
    return [info, DefaultInfo(files = info.transitive_sources, runfiles = runfiles)]

td_library = rule(
    implementation = _td_library_impl,
    doc = "A set of TableGen files that others include.",
    attrs = {
        "deps": _DEPS,
        "includes": _INCLUDES,
        "srcs": attr.label_list(doc = "The files.", allow_files = True),
    },
)

# The backends that frontd has, and the starts of its other options.
_BACKENDS = ("dump-json", "null-backend", "print-records")
_OPTIONS = ("D", "I", "max-", "no-warn-on-unused-template-args", "write-if-changed")

def _frontd_knows(option):
    name = option.lstrip("-")
    return name == option or name in _BACKENDS or name.startswith(_OPTIONS)

def _gentbl_rule_impl(ctx):
    td_file = ctx.file.td_file
    info = _td_info(
        [td_file] + ctx.files.td_srcs,
        _include_dirs(ctx, ctx.attr.includes + ["/"]) + [td_file.dirname or "."],
        ctx.attr.deps,
    )
    outputs = [ctx.outputs.out] + ctx.outputs.additional_outputs
    message = "Generating %s from %s" % (ctx.outputs.out.short_path, td_file.short_path)
    use_frontd = not ctx.attr.tblgen or all([_frontd_knows(option) for option in ctx.attr.opts])

    args = ctx.actions.args()
    if use_frontd:
        args.add("tblgen")
    args.add_all(ctx.attr.opts)
    args.add_all(info.transitive_includes, before_each = "-I")
    args.add("-o", ctx.outputs.out)
    args.add(td_file)

    if use_frontd:
        run_frontd(ctx, args, info.transitive_sources, outputs, "TdGenerate", message)
    else:
        ctx.actions.run(
            executable = ctx.executable.tblgen,
            arguments = [args],
            inputs = info.transitive_sources,
            outputs = outputs,
            use_default_shell_env = True,
            mnemonic = "TdGenerate",
            progress_message = message,
        )
    return [DefaultInfo(files = depset(outputs))]

gentbl_rule = rule(
    implementation = _gentbl_rule_impl,
    doc = "Runs one TableGen backend on one file.",
    attrs = {
        "additional_outputs": attr.output_list(doc = "Other files that the backend writes."),
        "deps": _DEPS,
        "includes": _INCLUDES,
        "opts": attr.string_list(doc = "llvm-tblgen's options, such as --dump-json."),
        "out": attr.output(doc = "The file to write.", mandatory = True),
        "tblgen": attr.label(
            doc = "A TableGen tool, which is run only if opts has an option that frontd lacks.",
            allow_files = True,
            cfg = "exec",
            executable = True,
        ),
        "td_file": attr.label(doc = "The top file.", allow_single_file = True, mandatory = True),
        "td_srcs": attr.label_list(doc = "Included files that no td_library in deps has.", allow_files = True),
    },
    toolchains = [TOOLCHAIN_TYPE],
)
