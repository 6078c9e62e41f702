"""Sets frontd up in a WORKSPACE. Under Bzlmod, frontd's MODULE.bazel does that."""

load("//bazel/private:repository.bzl", "frontd_repository")

def frontd_register_toolchains(name = "frontd_toolchain", binary = None):
    """Registers a frontd toolchain for the host.

    Args:
      name: The name of the repository that holds it.
      binary: The path of a frontd executable. Without it, the `go` on PATH builds one.
    """
    frontd_repository(name = name, binary = binary)
    native.register_toolchains("@%s//:toolchain" % name)
