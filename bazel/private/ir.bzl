"""Rules for the BBAE IR."""

load(":action.bzl", "run_frontd")
load(":cc.bzl", "cc_library")
load(":toolchain.bzl", "TOOLCHAIN_TYPE")

def _platform_has(ctx, constraint):
    return ctx.target_platform_has_constraint(constraint[platform_common.ConstraintValueInfo])

def _target_flags(ctx):
    """Returns the flag for the platform that is being built for, unless the user has given one."""
    if [opt for opt in ctx.attr.opts if opt.partition("=")[0] == "--target"]:
        return []
    if not _platform_has(ctx, ctx.attr._macos):
        if _platform_has(ctx, ctx.attr._x86_64):
            return ["--target=x86_64-linux"]
        if _platform_has(ctx, ctx.attr._aarch64):
            return ["--target=aarch64-linux"]
    fail("the IR compiles to ELF objects for x86_64 and aarch64, which the target platform does not take; to choose one anyway, put --target in opts")

def _compile(ctx, index, src):
    # The index keeps sources of one name apart. The code is position-independent, and
    # cc_library takes an object that ends in a plain .o for links of both kinds.
    out = ctx.actions.declare_file("_objs/%s/%d/%s.o" % (ctx.label.name, index, src.basename[:-len(".bbae")]))
    args = ctx.actions.args()
    args.add_all(["compile", "--emit", "obj", "-o", out])
    args.add_all(_target_flags(ctx))
    if ctx.var["COMPILATION_MODE"] == "dbg":
        args.add_all(["-g", "-O0"])
    args.add_all(ctx.attr.opts)
    args.add(src)
    run_frontd(ctx, args, depset([src]), [out], "IrCompile", "Compiling " + src.short_path)
    return out

def _ir_objects_impl(ctx):
    objects = [_compile(ctx, index, src) for index, src in enumerate(ctx.files.srcs)]
    return [DefaultInfo(files = depset(objects))]

_ir_objects = rule(
    implementation = _ir_objects_impl,
    doc = "Compiles each IR file into an object.",
    attrs = {
        "opts": attr.string_list(),
        "srcs": attr.label_list(allow_files = [".bbae"], allow_empty = False, mandatory = True),
        "_aarch64": attr.label(default = Label("@platforms//cpu:aarch64")),
        "_macos": attr.label(default = Label("@platforms//os:osx")),
        "_x86_64": attr.label(default = Label("@platforms//cpu:x86_64")),
    },
    toolchains = [TOOLCHAIN_TYPE],
)

def ir_library(name, srcs, hdrs = [], deps = [], opts = [], linkopts = [], alwayslink = False, **kwargs):
    """Compiles IR files into a library that C and C++ rules can depend on.

    Args:
      name: The cc_library's name.
      srcs: The files. Each becomes an object for the target platform.
      hdrs: C headers that declare the symbols, for dependents to include.
      deps: The libraries whose symbols are looked up.
      opts: Further flags, such as -O0 or limits.
      linkopts: Flags for linking dependents, such as -lm.
      alwayslink: Whether to link an object that nothing refers to, for its _global_init.
      **kwargs: Attributes that every rule has, such as visibility.
    """
    objects = name + "_ir_objects"
    _ir_objects(name = objects, srcs = srcs, opts = opts, **dict(kwargs, visibility = ["//visibility:private"]))
    cc_library(
        name = name,
        srcs = [objects],
        hdrs = hdrs,
        deps = deps,
        linkopts = linkopts,
        alwayslink = alwayslink,
        linkstatic = True,  # so that the target's one file is its archive
        **kwargs
    )
