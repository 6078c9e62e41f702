"""The repository that holds a frontd binary as a toolchain."""

load(":platform.bzl", "PLATFORMS")

_BUILD = """\
load("{platform_bzl}", "frontd_toolchain_for")

frontd_toolchain_for(
    name = "toolchain",
    binary = "bin/frontd",
    platform = "{platform}",
)
"""

_GO_MOD = Label("//:go.mod")

def _watch_sources(ctx, root):
    """Names each Go file by its label, which makes Bazel build again when one changes."""
    for name in ("go.sum", "main.go"):
        ctx.path(_GO_MOD.relative("//:" + name))
    packages = ["client", "daemon", "frontends", "internal", "proto"]
    for _ in range(10):  # levels of folders, since Starlark has no while
        below = []
        for package in packages:
            for entry in ctx.path("%s/%s" % (root, package)).readdir():
                name = entry.basename
                if name.endswith(".go") and not name.endswith("_test.go"):
                    ctx.path(_GO_MOD.relative("//%s:%s" % (package, name)))
                elif "." not in name and name != "testdata":
                    below.append(package + "/" + name)
        packages = below

def _host(ctx):
    system, machine = ctx.execute(["uname", "-sm"]).stdout.strip().lower().split(" ")
    return system + "_" + {"aarch64": "arm64", "x86_64": "amd64"}.get(machine, machine)

def _build(ctx, platform):
    root = ctx.path(_GO_MOD).dirname
    _watch_sources(ctx, root)
    go = ctx.which("go")
    if not go:
        fail("there is no `go` on PATH to build frontd with; install Go, or pass frontd_register_toolchains a binary")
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

def _frontd_repository_impl(ctx):
    platform = ctx.attr.platform or _host(ctx)
    if platform not in PLATFORMS:
        fail("frontd runs on %s, not on %s" % (", ".join(PLATFORMS.keys()), platform))
    if not ctx.attr.binary:
        _build(ctx, platform)
    elif ctx.attr.binary.startswith("/") and ctx.path(ctx.attr.binary).exists:
        ctx.symlink(ctx.attr.binary, "bin/frontd")
    else:
        fail("binary must be the absolute path of a frontd executable, not " + ctx.attr.binary)
    ctx.file("BUILD.bazel", _BUILD.format(platform = platform, platform_bzl = Label("//bazel/private:platform.bzl")))

frontd_repository = repository_rule(
    implementation = _frontd_repository_impl,
    attrs = {"binary": attr.string(), "platform": attr.string()},
)
