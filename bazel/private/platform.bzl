"""The platforms that frontd runs on."""

load(":toolchain.bzl", "TOOLCHAIN_TYPE", "frontd_toolchain")

# These are Labels and not strings, so that they mean frontd's @platforms in whichever repository they are used.
_LINUX = Label("@platforms//os:linux")
_MACOS = Label("@platforms//os:osx")
_AMD64 = Label("@platforms//cpu:x86_64")
_ARM64 = Label("@platforms//cpu:aarch64")

PLATFORMS = {
    "darwin_amd64": [_MACOS, _AMD64],
    "darwin_arm64": [_MACOS, _ARM64],
    "linux_amd64": [_LINUX, _AMD64],
    "linux_arm64": [_LINUX, _ARM64],
}

def host_platform(repository_ctx):
    """Returns the name that this machine would have in PLATFORMS, whether or not it is there."""
    system, _, machine = repository_ctx.execute(["uname", "-sm"]).stdout.strip().lower().partition(" ")
    return system + "_" + {"aarch64": "arm64", "x86_64": "amd64"}.get(machine, machine)

def check_platform(platform):
    if platform not in PLATFORMS:
        fail("frontd runs on %s, not on %s" % (", ".join(PLATFORMS.keys()), platform))

def frontd_toolchain_for(name, binary, platform):
    """Declares a toolchain that Bazel picks for actions that execute on one platform.

    Args:
      name: The name to register.
      binary: A frontd executable.
      platform: A key of PLATFORMS.
    """
    frontd_toolchain(name = name + "_info", binary = binary)
    native.toolchain(
        name = name,
        exec_compatible_with = PLATFORMS[platform],
        toolchain = name + "_info",
        toolchain_type = TOOLCHAIN_TYPE,
    )
