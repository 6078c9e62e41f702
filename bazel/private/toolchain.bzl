"""The frontd toolchain.

Bazel loads every registered toolchain for each build, whether or not that build uses frontd.
So this file, and the packages that declare toolchains, load none of the languages' rules.
"""

load(":workers.bzl", "WorkersInfo")

TOOLCHAIN_TYPE = str(Label("//bazel:toolchain_type"))

_DaemonInfo = provider(doc = "The daemon that actions use.", fields = {"address": "As FRONTD_DAEMON, or empty."})

def _daemon_flag_impl(ctx):
    return [_DaemonInfo(address = ctx.build_setting_value)]

daemon_flag = rule(implementation = _daemon_flag_impl, build_setting = config.string(flag = True))

def _frontd_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(
        frontd = ctx.attr.binary[DefaultInfo].files_to_run,
        daemon = ctx.attr._daemon[_DaemonInfo].address,
        allows_workers = ctx.attr._workers[WorkersInfo].allowed,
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
        "_workers": attr.label(default = Label("//bazel/private:workers")),
    },
)
