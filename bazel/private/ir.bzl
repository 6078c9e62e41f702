"""Rules for the BBAE IR."""

load("@bazel_tools//tools/cpp:toolchain_utils.bzl", "find_cpp_toolchain")
load(":toolchain.bzl", "TOOLCHAIN_TYPE", "run_frontd")

def _compile(ctx, index, src):
    # The index keeps sources of one name apart.
    out = ctx.actions.declare_file("_objs/%s/%d/%s.pic.o" % (ctx.label.name, index, src.basename[:-len(".bbae")]))
    args = ctx.actions.args()
    args.add_all(["compile", "--emit", "obj", "-o", out])
    args.add_all(ctx.attr.opts)
    args.add(src)
    run_frontd(ctx, args, depset([src]), [out], "IrCompile", "Compiling " + src.short_path)
    return out

# The rules_cc that has these names does not load in Bazel 4.
# buildifier: disable=native-cc-common
# buildifier: disable=native-cc-info
def _ir_library_impl(ctx):
    objects = depset([_compile(ctx, index, src) for index, src in enumerate(ctx.files.srcs)])
    toolchain = find_cpp_toolchain(ctx)
    deps = [dep[CcInfo] for dep in ctx.attr.deps]
    linking_context, linked = cc_common.create_linking_context_from_compilation_outputs(
        actions = ctx.actions,
        alwayslink = ctx.attr.alwayslink,
        cc_toolchain = toolchain,
        compilation_outputs = cc_common.create_compilation_outputs(objects = objects, pic_objects = objects),
        feature_configuration = cc_common.configure_features(
            ctx = ctx,
            cc_toolchain = toolchain,
            requested_features = ctx.features,
            unsupported_features = ctx.disabled_features,
        ),
        linking_contexts = [dep.linking_context for dep in deps],
        name = ctx.label.name,
        user_link_flags = ctx.attr.linkopts,
    )
    headers = CcInfo(compilation_context = cc_common.create_compilation_context(
        headers = depset(ctx.files.hdrs),
        quote_includes = depset([ctx.label.workspace_root or ".", ctx.bin_dir.path + ("/" + ctx.label.workspace_root).rstrip("/")]),
    ))
    compilation_context = cc_common.merge_cc_infos(direct_cc_infos = [headers], cc_infos = deps).compilation_context

    library = linked.library_to_link
    archives = [archive for archive in [library.static_library, library.pic_static_library] if archive]
    return [
        CcInfo(compilation_context = compilation_context, linking_context = linking_context),
        DefaultInfo(files = depset(archives)),
    ]

# buildifier: disable=native-cc-info
ir_library = rule(
    implementation = _ir_library_impl,
    doc = "Compiles IR files into a library that C and C++ rules can depend on.",
    attrs = {
        "alwayslink": attr.bool(doc = "Whether to link an object that nothing refers to, for its _global_init."),
        "deps": attr.label_list(doc = "The libraries whose symbols are looked up.", providers = [CcInfo]),
        "hdrs": attr.label_list(doc = "C headers that declare the symbols, for dependents to include.", allow_files = True),
        "linkopts": attr.string_list(doc = "Flags for linking dependents, such as -lm."),
        "opts": attr.string_list(doc = "Further flags, such as -O0 or limits."),
        "srcs": attr.label_list(doc = "The files. Each becomes an object.", allow_files = [".bbae"], allow_empty = False, mandatory = True),
        "_cc_toolchain": attr.label(default = "@bazel_tools//tools/cpp:current_cc_toolchain"),
    },
    fragments = ["cpp"],
    provides = [CcInfo],
    toolchains = [TOOLCHAIN_TYPE, "@bazel_tools//tools/cpp:toolchain_type"],
)
