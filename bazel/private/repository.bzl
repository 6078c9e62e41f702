"""The repository that holds a frontd binary as a toolchain."""

load(":platform.bzl", "check_platform", "host_platform")

_BUILD = """\
load("{platform_bzl}", "frontd_toolchain_for")

exports_files(["bin/frontd"])

frontd_toolchain_for(
    name = "toolchain",
    binary = "bin/frontd",
    platform = "{platform}",
)
"""

def _watch(ctx, label):
    """Has Bazel build frontd again when a file changes."""
    path = ctx.path(label)  # before Bazel 7.1, asking for the path is the way to watch it
    if hasattr(ctx, "watch"):
        ctx.watch(path)

def _watch_sources(ctx, root):
    for name in ("default.pgo", "go.mod", "go.sum", "main.go"):
        _watch(ctx, Label("//:" + name))
    folders = ["client", "daemon", "frontends", "internal", "proto"]
    for _ in range(10):  # levels of folders, since Starlark has no while
        below = []
        for folder in folders:
            names = [entry.basename for entry in ctx.path("%s/%s" % (root, folder)).readdir()]
            below += [folder + "/" + name for name in names if "." not in name and name != "testdata"]
            if "BUILD.bazel" not in names:
                continue  # it is no part of the binary
            for name in names:
                if name.endswith(".go") and not name.endswith("_test.go"):
                    _watch(ctx, Label("//%s:%s" % (folder, name)))
        folders = below

def _build(ctx, platform):
    root = ctx.path(Label("//:go.mod")).dirname
    _watch_sources(ctx, root)
    go = ctx.which("go")
    if not go:
        fail("there is no `go` on PATH to build frontd with; install Go, or name a ready binary with binary = \"/path/to/frontd\"")
    ctx.report_progress("Building frontd")
    system, processor = platform.split("_")
    result = ctx.execute(
        [go, "build", "-trimpath", "-buildvcs=false", "-o", ctx.path("bin/frontd"), "."],
        environment = {"CGO_ENABLED": "0", "GOARCH": processor, "GOOS": system, "GOWORK": "off"},
        timeout = 1800,
        working_directory = str(root.realpath),
    )
    if result.return_code != 0:
        fail("building frontd failed:\n" + result.stderr)

def _take(ctx, binary):
    if not binary.startswith("/") or not ctx.path(binary).exists:
        fail("binary must be the absolute path of a frontd executable, not " + binary)
    if not hasattr(ctx, "watch"):
        ctx.symlink(binary, "bin/frontd")  # only through a link does this Bazel notice a new binary
        return

    # A link would dangle in the sandbox if the binary were under /tmp, which Bazel 7 and later hide.
    ctx.watch(binary)
    ctx.file("bin/frontd", executable = True)
    result = ctx.execute(["cp", binary, "bin/frontd"])
    if result.return_code != 0:
        fail("cannot copy the frontd executable: " + result.stderr)

def _frontd_repository_impl(ctx):
    platform = ctx.attr.platform or host_platform(ctx)
    check_platform(platform)
    if ctx.attr.binary:
        _take(ctx, ctx.attr.binary)
    else:
        _build(ctx, platform)
    ctx.file("BUILD.bazel", _BUILD.format(platform = platform, platform_bzl = Label("//bazel/private:platform.bzl")))

frontd_repository = repository_rule(
    implementation = _frontd_repository_impl,
    attrs = {"binary": attr.string(), "platform": attr.string()},
)
