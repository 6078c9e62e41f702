"""The rule for ANTLR 2 grammars."""

load(":action.bzl", "run_frontd")
load(":paths.bzl", "add_folders_of")
load(":toolchain.bzl", "TOOLCHAIN_TYPE")

Antlr2Info = provider(
    doc = "What a grammar hands on to those that import its vocabulary or extend it.",
    fields = {
        "grammars": "A depset of .g files, the nearest first.",
        "vocabularies": "A depset of *TokenTypes.txt files, the nearest first.",
    },
)

def _vocabularies(ctx):
    """Returns the .txt file of each vocabulary whose constants are in outs, and declares those that are not listed."""
    listed = {out.basename: out for out in ctx.outputs.outs}
    for out in ctx.outputs.outs:
        stem = out.basename.rpartition(".")[0]
        if stem.endswith("TokenTypes") and stem + ".txt" not in listed:
            listed[stem + ".txt"] = ctx.actions.declare_file(stem + ".txt", sibling = out)
    return [out for out in listed.values() if out.extension == "txt"]

def _antlr2_generate_impl(ctx):
    folder = ctx.outputs.outs[0].dirname
    for out in ctx.outputs.outs:
        if out.dirname != folder:
            fail("outs must all be in one folder", attr = "outs")
    exported = _vocabularies(ctx)
    outs = depset(ctx.outputs.outs + exported)
    deps = [dep[Antlr2Info] for dep in ctx.attr.deps]
    grammars = depset(ctx.files.glib, transitive = [dep.grammars for dep in deps], order = "topological")
    imported = depset(ctx.files.vocabularies, transitive = [dep.vocabularies for dep in deps], order = "topological")

    args = ctx.actions.args()
    args.add_all(["compile", "--lang=antlr"])
    add_folders_of(args, "--output=", ctx.outputs.outs)
    args.add_all([out.basename for out in outs.to_list()], format_each = "--generate=%s")
    args.add_all(grammars, format_each = "--glib=%s")
    add_folders_of(args, "-I", imported)
    args.add_all(ctx.attr.opts)
    args.add(ctx.file.src)
    inputs = depset([ctx.file.src], transitive = [grammars, imported])
    run_frontd(ctx, args, inputs, outs.to_list(), "Antlr2Generate", "Generating recognizers from " + ctx.file.src.short_path)

    return [
        # The language's rules take no .txt in their srcs.
        DefaultInfo(files = depset([out for out in ctx.outputs.outs if out.extension != "txt"] or exported)),
        Antlr2Info(
            grammars = depset([ctx.file.src], transitive = [grammars], order = "topological"),
            vocabularies = depset(exported, transitive = [imported], order = "topological"),
        ),
    ]

antlr2_generate = rule(
    implementation = _antlr2_generate_impl,
    doc = "Generates the sources of a cc_library, a java_library or a go_library from an ANTLR 2 grammar, in the grammar's language.",
    attrs = {
        "deps": attr.label_list(doc = "The antlr2_generate targets whose vocabularies are imported or whose grammars are extended.", providers = [Antlr2Info]),
        "glib": attr.label_list(doc = "Supergrammars that no target generates.", allow_files = True),
        "opts": attr.string_list(doc = "Further flags of frontd compile, such as --trace or --emit."),
        "outs": attr.output_list(doc = "The files to generate, which the grammar's classes and vocabularies give their names.", mandatory = True, allow_empty = False),
        "src": attr.label(doc = "The grammar.", allow_single_file = True, mandatory = True),
        "vocabularies": attr.label_list(doc = "*TokenTypes.txt files that no target generates.", allow_files = [".txt"]),
    },
    toolchains = [TOOLCHAIN_TYPE],
)
