"""The module extension that registers ready frontd binaries, so that none is built.

    frontd = use_extension("@frontd//bazel:extensions.bzl", "frontd")
    frontd.toolchain(binary = "/path/to/frontd")

Each binary gets a repository of its own, and @frontd_toolchains declares a toolchain for each.
frontd's MODULE.bazel registers those ahead of its default. Bazel looks at a binary only when
an action needs it, so a path that is wrong, or is for another machine, breaks no other target.
"""

load("//bazel/private:platform.bzl", "PLATFORMS", "check_platform", "host_platform")
load("//bazel/private:release.bzl", "IS_RELEASE")
load("//bazel/private:repository.bzl", "frontd_repository")

_LOAD = 'load("%s", "frontd_toolchain_for")\n' % Label("//bazel/private:platform.bzl")

_TOOLCHAIN = """
frontd_toolchain_for(
    name = "{repository}",
    binary = "@{repository}//:bin/frontd",
    platform = "{platform}",
)
"""

def _toolchains_impl(ctx):
    build = _LOAD
    for repository, named in ctx.attr.platforms.items():
        platform = named or host_platform(ctx)
        if platform in PLATFORMS:  # a host that frontd does not run on can still build other targets
            build += _TOOLCHAIN.format(repository = repository, platform = platform)
    ctx.file("BUILD.bazel", build)

_toolchains = repository_rule(
    implementation = _toolchains_impl,
    attrs = {"platforms": attr.string_dict(doc = "The platform of each binary's repository, or nothing for the host.")},
)

def _frontd_impl(ctx):
    # A path is on the machine of whoever builds, so only the root module can name one.
    tags = [tag for module in ctx.modules if module.is_root for tag in module.tags.toolchain]
    platforms = {}
    for tag in tags:
        if tag.platform:
            check_platform(tag.platform)
        if IS_RELEASE and not tag.binary:
            if tag.platform:
                fail("a release archive has only its own binary: pass the one for %s" % tag.platform)
            continue
        repository = "frontd_" + (tag.platform or "host")
        if repository in platforms:
            fail("frontd.toolchain is given twice for %s" % (tag.platform or "the host"))
        frontd_repository(name = repository, binary = tag.binary, platform = tag.platform)
        platforms[repository] = tag.platform
    _toolchains(name = "frontd_toolchains", platforms = platforms)

    # This keeps the paths out of MODULE.bazel.lock. It came with `watch`, in Bazel 7.1.
    return ctx.extension_metadata(reproducible = True) if hasattr(ctx, "watch") else None

_toolchain = tag_class(
    doc = "Registers a frontd toolchain for one execution platform.",
    attrs = {
        "binary": attr.string(doc = "The absolute path of a frontd executable. Without it, a release archive uses its own, and a checkout has the `go` on PATH build one."),
        "platform": attr.string(doc = "Where it runs, if not on the host: linux_amd64, linux_arm64, darwin_amd64 or darwin_arm64."),
    },
)

frontd = module_extension(implementation = _frontd_impl, tag_classes = {"toolchain": _toolchain})
