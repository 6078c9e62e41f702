"""Gives a binary that rules_go has linked an identity of its own.

frontd names its daemon's socket and its cache entries after the build ID at the start of its executable.
rules_go gives every binary the same one, "redacted", which would leave each process to hash the whole file.
So the linker is asked for a blank GNU build ID, and //bazel/stamp fills in the file's SHA-256.
"""

BLANK_BUILD_ID = ["-B", "0x" + "00" * 32]

def _with_build_id_impl(ctx):
    out = ctx.actions.declare_file(ctx.label.name + "_/frontd")
    args = ctx.actions.args()
    args.add_all([ctx.file.binary, out])
    ctx.actions.run(
        executable = ctx.executable._stamp,
        arguments = [args],
        inputs = [ctx.file.binary],
        outputs = [out],
        mnemonic = "FrontdBuildId",
        progress_message = "Writing the build ID of " + out.short_path,
    )
    return [DefaultInfo(executable = out)]

with_build_id = rule(
    implementation = _with_build_id_impl,
    doc = "Copies a go_binary that has BLANK_BUILD_ID among its gc_linkopts, and fills that in.",
    attrs = {
        "binary": attr.label(allow_single_file = True, mandatory = True),
        "_stamp": attr.label(default = Label("//bazel/stamp"), cfg = "exec", executable = True),
    },
    executable = True,
)
