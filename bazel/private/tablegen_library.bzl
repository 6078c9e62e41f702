"""td_library, and how other rules gather TableGen files and include paths."""

TdInfo = provider(
    doc = "TableGen files, and the include path that finds them.",
    fields = {
        "transitive_includes": "A depset of folders, relative to the execution root.",
        "transitive_sources": "A depset of files.",
    },
)

def _under_each_root(ctx, path):
    """Returns a folder's place among the sources and among the generated files."""
    return [path or "."] + [(root.path + "/" + path).rstrip("/") for root in (ctx.genfiles_dir, ctx.bin_dir)]

def _include_dirs(ctx, includes):
    dirs = []
    for include in includes:
        package = "" if include.startswith("/") else ctx.label.package
        parts = [ctx.label.workspace_root, package] + include.split("/")
        dirs += _under_each_root(ctx, "/".join([part for part in parts if part not in ("", ".")]))
    return dirs

def _td_info(files, include_dirs, deps):
    infos = [dep[TdInfo] for dep in deps if TdInfo in dep]
    return TdInfo(
        transitive_sources = depset(transitive = [info.transitive_sources for info in infos] + [files]),
        transitive_includes = depset(include_dirs, transitive = [info.transitive_includes for info in infos]),
    )

def _adopt_impl(target, ctx):
    if TdInfo in target:
        return []
    files = target[DefaultInfo].files
    if ctx.rule.kind != "td_library":
        return [_td_info(files, [], [])]
    attrs = ctx.rule.attr
    return [_td_info(files, _include_dirs(ctx, getattr(attrs, "includes", [])), getattr(attrs, "deps", []))]

# LLVM's provider can be read only by loading it from LLVM's repository. Its rule's attributes say as much.
_adopt = aspect(
    implementation = _adopt_impl,
    doc = "Gives a TdInfo to LLVM's own td_library, and to any other target with files.",
    attr_aspects = ["deps"],
)

_SEARCH_ATTRS = {
    "deps": attr.label_list(doc = "What is included: td_library targets, frontd's or LLVM's, or filegroups.", aspects = [_adopt]),
    "includes": attr.string_list(
        doc = "Folders to search for includes, relative to the package or, with a leading /, to the repository.",
    ),
}

def _td_library_impl(ctx):
    info = _td_info(depset(ctx.files.srcs), _include_dirs(ctx, ctx.attr.includes), ctx.attr.deps)
    runfiles = ctx.runfiles(transitive_files = info.transitive_sources)
    return [info, DefaultInfo(files = info.transitive_sources, runfiles = runfiles)]

td_library = rule(
    implementation = _td_library_impl,
    doc = "A set of TableGen files that others include.",
    attrs = dict(_SEARCH_ATTRS, srcs = attr.label_list(doc = "The files.", allow_files = True)),
)

UNIT_ATTRS = dict(
    _SEARCH_ATTRS,
    opts = attr.string_list(doc = "Options, such as --dump-json or -DMACRO."),
    td_file = attr.label(doc = "The top file.", allow_single_file = True, mandatory = True),
    td_srcs = attr.label_list(doc = "Included files that no td_library in deps has.", allow_files = True),
)

def unit_info(ctx):
    """Returns the TdInfo of a rule that has UNIT_ATTRS."""
    td_file = ctx.file.td_file
    beside_top_file = _under_each_root(ctx, td_file.dirname) if td_file.is_source else [td_file.dirname]
    return _td_info(
        depset([td_file] + ctx.files.td_srcs),
        _include_dirs(ctx, ctx.attr.includes + ["/"]) + beside_top_file,
        ctx.attr.deps,
    )
