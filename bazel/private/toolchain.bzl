"""The frontd toolchain, and the action that every rule runs it with."""

TOOLCHAIN_TYPE = str(Label("//bazel:toolchain_type"))

_DaemonInfo = provider(doc = "The daemon that actions use.", fields = {"address": "As FRONTD_DAEMON, or empty."})

def _daemon_flag_impl(ctx):
    return [_DaemonInfo(address = ctx.build_setting_value)]

daemon_flag = rule(implementation = _daemon_flag_impl, build_setting = config.string(flag = True))

def _frontd_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(
        frontd = ctx.attr.binary[DefaultInfo].files_to_run,
        daemon = ctx.attr._daemon[_DaemonInfo].address,
    )]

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
        "_daemon": attr.label(default = Label("//bazel:daemon")),
    },
)

def _environment(ctx):
    """Returns frontd's own variables, so that PATH stays out of the action's key. Secrets go in files, so any that looks like one stays out too."""
    return {
        name: value
        for name, value in ctx.configuration.default_shell_env.items()
        if name.startswith("FRONTD_") and not name.endswith(("_HEADER", "_PASSWORD", "_SECRET", "_TOKEN"))
    }

def run_frontd(ctx, args, inputs, outputs, mnemonic, progress_message, tool = None):
    """Registers an action that runs as a multiplex worker, or by itself.

    Args:
      ctx: The context of a rule that has TOOLCHAIN_TYPE.
      args: An Args object with a frontd command line.
      inputs: A depset of all that the command may read.
      outputs: The files that it writes.
      mnemonic: The action's name for --strategy.
      progress_message: What Bazel shows while it runs.
      tool: The FilesToRunProvider of a program that the command runs, if any.
    """
    toolchain = ctx.toolchains[TOOLCHAIN_TYPE]
    args.use_param_file("@%s", use_always = True)
    args.set_param_file_format("multiline")
    ctx.actions.run(
        executable = toolchain.frontd,
        arguments = ["action"] + (["--daemon=" + toolchain.daemon] if toolchain.daemon else []) + [args],
        inputs = inputs,
        outputs = outputs,
        tools = [tool] if tool else [],
        env = _environment(ctx),
        use_default_shell_env = tool != None,  # it may need PATH or LD_LIBRARY_PATH
        execution_requirements = {
            "requires-worker-protocol": "proto",
            "supports-multiplex-sandboxing": "1",
            "supports-multiplex-workers": "1",
            "supports-worker-cancellation": "1",
            "supports-workers": "1",
            # Every rule shares one worker. Bazel restarts a worker whose tools change, so each tool has one of its own.
            "worker-key-mnemonic": "Frontd%d" % (hash(tool.executable.path) % 1000000007) if tool else "Frontd",
        },
        mnemonic = mnemonic,
        progress_message = progress_message,
    )
