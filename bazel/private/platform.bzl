"""The platforms that frontd runs on."""

load(":toolchain.bzl", "TOOLCHAIN_TYPE", "frontd_toolchain")

PLATFORMS = {
    "darwin_amd64": ["@platforms//os:osx", "@platforms//cpu:x86_64"],
    "darwin_arm64": ["@platforms//os:osx", "@platforms//cpu:aarch64"],
    "linux_amd64": ["@platforms//os:linux", "@platforms//cpu:x86_64"],
    "linux_arm64": ["@platforms//os:linux", "@platforms//cpu:aarch64"],
}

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
