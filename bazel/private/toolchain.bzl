"""The frontd toolchain, and the action that every rule runs it with."""

TOOLCHAIN_TYPE = str(Label("//bazel:toolchain_type"))

def _frontd_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(frontd = ctx.attr.binary[DefaultInfo].files_to_run)]

frontd_toolchain = rule(
    implementation = _frontd_toolchain_impl,
    doc = "Makes a frontd binary a toolchain.",
    attrs = {
        "binary": attr.label(
            doc = "The frontd executable.",
            allow_single_file = True,
            cfg = "exec",
            executable = True,
            mandatory = True,
        ),
    },
)

def run_frontd(ctx, args, inputs, outputs, mnemonic, progress_message):
    """Registers an action that runs as a multiplex worker, or by itself.

    Args:
      ctx: The context of a rule that has TOOLCHAIN_TYPE.
      args: An Args object with a frontd command line.
      inputs: A depset of all that the command may read.
      outputs: The files that it writes.
      mnemonic: The action's name for --strategy.
      progress_message: What Bazel shows while it runs.
    """
    args.use_param_file("@%s", use_always = True)
    args.set_param_file_format("multiline")
    ctx.actions.run(
        executable = ctx.toolchains[TOOLCHAIN_TYPE].frontd,
        arguments = ["action", args],
        inputs = inputs,
        outputs = outputs,
        # Only these, so that PATH stays out of the action's key.
        env = {name: value for name, value in ctx.configuration.default_shell_env.items() if name.startswith("FRONTD_")},
        execution_requirements = {
            "requires-worker-protocol": "proto",
            "supports-multiplex-sandboxing": "1",
            "supports-multiplex-workers": "1",
            "supports-worker-cancellation": "1",
            "supports-workers": "1",
            # Every rule shares one worker.
            "worker-key-mnemonic": "Frontd",
        },
        mnemonic = mnemonic,
        progress_message = progress_message,
    )
