"""Rules that run TableGen backends, with the attributes of their namesakes in LLVM's utils/bazel."""

load(":action.bzl", "run_frontd")
load(":paths.bzl", "add_folders")
load(":tablegen_library.bzl", "UNIT_ATTRS", "unit_info")
load(":toolchain.bzl", "TOOLCHAIN_TYPE")

# These only dump the records, so frontd does them even where there is a tool.
# What any other backend writes has to fit the project's own release of LLVM.
_DUMPS = ("dump-json", "null-backend", "print-records")
_OPTIONS = ("D", "I", "max-", "no-warn-on-unused-template-args", "write-if-changed")

def _is_dump(opts):
    names = [option.lstrip("-") for option in opts if option.startswith("-")]
    return any([name in _DUMPS for name in names]) and all([name in _DUMPS or name.startswith(_OPTIONS) for name in names])

def _add_unit(ctx, args, info, output):
    """Adds the options, the top file and the include path."""
    args.add_all(ctx.attr.opts)
    args.add(ctx.file.td_file)
    add_folders(args, "-I", info.transitive_includes, output)

def _message(ctx, outputs):
    return "Generating %s from %s" % (outputs[0].short_path, ctx.file.td_file.short_path)

def _gentbl_rule_impl(ctx):
    info = unit_info(ctx)
    outputs = [ctx.outputs.out] + ctx.outputs.additional_outputs
    args = ctx.actions.args()
    args.add("tblgen")
    tool = None
    if ctx.attr.tblgen and not _is_dump(ctx.attr.opts):
        tool = ctx.attr.tblgen[DefaultInfo].files_to_run
        args.add(ctx.executable.tblgen, format = "--native=%s")
    _add_unit(ctx, args, info, ctx.outputs.out)
    args.add("-o", ctx.outputs.out)
    run_frontd(ctx, args, info.transitive_sources, outputs, "TdGenerate", _message(ctx, outputs), tool = tool)
    return [DefaultInfo(files = depset(outputs))]

def _tool(cfg):
    return attr.label(doc = "A TableGen tool, for a backend that frontd lacks.", allow_files = True, cfg = cfg, executable = True)

gentbl_rule = rule(
    implementation = _gentbl_rule_impl,
    doc = "Runs one TableGen backend on one file.",
    attrs = dict(
        UNIT_ATTRS,
        additional_outputs = attr.output_list(doc = "Other files that the backend writes."),
        out = attr.output(doc = "The file to write.", mandatory = True),
        tblgen = _tool("exec"),
    ),
    toolchains = [TOOLCHAIN_TYPE],
)

def _in_runfiles(path):
    """Returns where a folder under the execution root is for a test."""
    if path.startswith("bazel-out/"):
        path = "/".join(path.split("/")[3:]) or "."
    return "../" + path[len("external/"):] if path.startswith("external/") else path

def _gentbl_test_impl(ctx):
    info = unit_info(ctx)
    program = ctx.executable.tblgen or ctx.toolchains[TOOLCHAIN_TYPE].frontd.executable
    words = ["./" + program.short_path] + ([] if ctx.attr.tblgen else ["tblgen"]) + ctx.attr.opts + [ctx.file.td_file.short_path]
    words += depset(["-I" + _in_runfiles(path) for path in info.transitive_includes.to_list()]).to_list()
    command = " ".join(["'%s'" % word.replace("'", "'\\''") for word in words])

    script = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(script, "#!/bin/sh\nFRONTD_DAEMON=off exec %s -o \"$TEST_TMPDIR/output\"\n" % command, is_executable = True)
    runfiles = ctx.runfiles([program], transitive_files = info.transitive_sources)
    if ctx.attr.tblgen:
        runfiles = runfiles.merge(ctx.attr.tblgen[DefaultInfo].default_runfiles)
    coverage = coverage_common.instrumented_files_info(ctx, dependency_attributes = ["tblgen"])
    return [DefaultInfo(executable = script, runfiles = runfiles), coverage]

gentbl_test = rule(
    implementation = _gentbl_test_impl,
    doc = "Passes if a backend succeeds. The tool is built for the target, with its sanitizers and coverage, and always runs.",
    attrs = dict(UNIT_ATTRS, tblgen = _tool("target")),
    test = True,
    toolchains = [TOOLCHAIN_TYPE],
)

def _td_template_impl(ctx):
    if bool(ctx.outputs.out) == bool(ctx.outputs.outs):
        fail("give out for a template with one output, or outs for one that names its files")
    info = unit_info(ctx)
    outputs = ctx.outputs.outs or [ctx.outputs.out]
    args = ctx.actions.args()
    args.add("tblgen")
    args.add(ctx.file.template, format = "--template=%s")
    _add_unit(ctx, args, info, outputs[0])
    if ctx.outputs.out:
        args.add("-o", ctx.outputs.out)
    else:
        package = "/".join([part for part in (ctx.bin_dir.path, ctx.label.workspace_root, ctx.label.package) if part])
        add_folders(args, "-o", depset([package]), outputs[0])
    inputs = depset([ctx.file.template], transitive = [info.transitive_sources])
    run_frontd(ctx, args, inputs, outputs, "TdTemplate", _message(ctx, outputs))
    return [DefaultInfo(files = depset(outputs))]

td_template = rule(
    implementation = _td_template_impl,
    doc = "Runs a template over the records of a TableGen file.",
    attrs = dict(
        UNIT_ATTRS,
        out = attr.output(doc = "The file to write."),
        outs = attr.output_list(doc = "The files that the template names with {{file}}, relative to the package."),
        template = attr.label(doc = "The template.", allow_single_file = True, mandatory = True),
    ),
    toolchains = [TOOLCHAIN_TYPE],
)
