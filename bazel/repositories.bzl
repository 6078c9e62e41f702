"""Sets frontd up in a WORKSPACE. Under Bzlmod, frontd's MODULE.bazel does that."""

load("//bazel/private:release.bzl", "IS_RELEASE")
load("//bazel/private:repository.bzl", "frontd_repository")

def frontd_register_toolchains(name = "frontd_toolchain", binary = None, platform = None):
    """Registers a frontd toolchain for one execution platform. Call it again, with another name, for each other.

    Args:
      name: The name of the repository that holds it.
      binary: The path of a frontd executable. Without it, a release archive
        uses its own, and a checkout has the `go` on PATH build one.
      platform: Where it runs, if not on the host: linux_amd64, linux_arm64, darwin_amd64 or darwin_arm64.
    """
    if IS_RELEASE and not binary:
        if platform:
            fail("a release archive has only its own binary: pass the one for %s" % platform)
        native.register_toolchains(str(Label("//bin:toolchain")))
        return
    frontd_repository(name = name, binary = binary, platform = platform)
    native.register_toolchains("@%s//:toolchain" % name)
