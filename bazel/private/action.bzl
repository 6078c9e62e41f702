"""The action that every rule runs frontd with."""

load(":toolchain.bzl", "TOOLCHAIN_TYPE")

def _environment(ctx):
    """Returns only frontd's own variables, so that PATH stays out of the action's key.

    Secrets belong in files, so a variable that looks like one stays out too.
    """
    return {
        name: value
        for name, value in ctx.configuration.default_shell_env.items()
        if name.startswith("FRONTD_") and not name.endswith(("_HEADER", "_PASSWORD", "_SECRET", "_TOKEN"))
    }

def _worker_name(tool):
    """All rules share one worker. But Bazel restarts a worker whose tools change, so each tool has its own."""
    if not tool:
        return "Frontd"
    return "Frontd%d" % (hash(tool.executable.path) % 1000000007)

def _execution_requirements(toolchain, tool):
    requirements = {"supports-path-mapping": "1"}
    if toolchain.allows_workers:
        requirements.update({
            "requires-worker-protocol": "proto",
            "supports-multiplex-sandboxing": "1",
            "supports-multiplex-workers": "1",
            "supports-worker-cancellation": "1",
            "supports-workers": "1",
            "worker-key-mnemonic": _worker_name(tool),
        })
    return requirements

def run_frontd(ctx, args, inputs, outputs, mnemonic, progress_message, tool = None):
    """Registers an action that runs as a multiplex worker, or by itself.

    Args:
      ctx: The context of a rule that has TOOLCHAIN_TYPE.
      args: An Args object with a frontd command line. Paths go in as File objects or through paths.bzl, never as strings.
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
        execution_requirements = _execution_requirements(toolchain, tool),
        mnemonic = mnemonic,
        progress_message = progress_message,
    )
