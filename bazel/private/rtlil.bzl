"""Rules for Yosys's RTLIL."""

load(":action.bzl", "run_frontd")
load(":toolchain.bzl", "TOOLCHAIN_TYPE")

RtlilInfo = provider(
    doc = "RTLIL files that link into one design.",
    fields = {"transitive_sources": "A depset of files."},
)

_SOURCES = {
    "deps": attr.label_list(doc = "The rtlil_library targets whose modules are instantiated.", providers = [RtlilInfo]),
    "srcs": attr.label_list(doc = "The files.", allow_files = [".il", ".rtlil", ".il.gz", ".rtlil.gz"]),
}

def _sources(ctx):
    return depset(ctx.files.srcs, transitive = [dep[RtlilInfo].transitive_sources for dep in ctx.attr.deps])

def _rtlil_library_impl(ctx):
    return [RtlilInfo(transitive_sources = _sources(ctx)), DefaultInfo(files = depset(ctx.files.srcs))]

rtlil_library = rule(
    implementation = _rtlil_library_impl,
    doc = "A set of RTLIL modules.",
    attrs = _SOURCES,
)

_EXTENSIONS = {"dot": "dot", "json": "json", "rtlil": "il", "verilog": "v"}

def _format(ctx):
    named = [format for format, extension in _EXTENSIONS.items() if ctx.outputs.out and ctx.outputs.out.extension == extension]
    return ctx.attr.format or (named + ["json"])[0]

def _rtlil_netlist_impl(ctx):
    format = _format(ctx)
    out = ctx.outputs.out or ctx.actions.declare_file(ctx.label.name + "." + _EXTENSIONS[format])
    sources = _sources(ctx)

    args = ctx.actions.args()
    args.add_all(["compile", "--emit", format, "-o", out])
    if ctx.attr.top:
        args.add("--top=" + ctx.attr.top)
    if ctx.attr.flatten:
        args.add("--flatten")
    args.add_all(ctx.attr.opts)
    args.add_all(sources)
    run_frontd(ctx, args, sources, [out], "RtlilNetlist", "Writing the netlist " + out.short_path)

    files = depset([out])
    linkable = [RtlilInfo(transitive_sources = files)] if format == "rtlil" else []
    return [DefaultInfo(files = files)] + linkable

rtlil_netlist = rule(
    implementation = _rtlil_netlist_impl,
    doc = "Links RTLIL files into one design, checks it and writes it out.",
    attrs = dict(
        _SOURCES,
        flatten = attr.bool(doc = "Whether to inline the hierarchy."),
        format = attr.string(doc = "What to write. By default the extension of out decides, or else it is json.", values = [""] + _EXTENSIONS.keys()),
        opts = attr.string_list(doc = "Further flags, such as limits."),
        out = attr.output(doc = "The file to write. By default it is named after the target."),
        top = attr.string(doc = "The top module. By default it is the one with the top attribute, or the only root."),
    ),
    toolchains = [TOOLCHAIN_TYPE],
)
