"""Macros that run several TableGen backends on one file, with the arguments of their namesakes in LLVM's utils/bazel."""

load(":cc.bzl", "cc_library")
load(":tablegen.bzl", "gentbl_rule", "gentbl_test")

def _runs(tbl_outs):
    """Returns the options and the outputs of each run, both as lists."""
    pairs = [(opts, outs) for outs, opts in tbl_outs.items()] if type(tbl_outs) == "dict" else tbl_outs
    return [
        (
            [word for word in opts.split(" ") if word] if type(opts) == "string" else opts,
            [outs] if type(outs) == "string" else list(outs),
        )
        for opts, outs in pairs
    ]

def gentbl_filegroup(name, tblgen = None, td_file = None, tbl_outs = [], td_srcs = [], includes = [], deps = [], test = False, skip_opts = [], **kwargs):
    """Runs backends on a file, and makes a filegroup of what they write.

    Args:
      name: The filegroup's name.
      tblgen: As for gentbl_rule.
      td_file: As for gentbl_rule.
      tbl_outs: A dict from each output to its options, or a list of (options, output) pairs.
        For a backend that writes several files, the output is a list or tuple that starts with the main one.
      td_srcs: As for gentbl_rule.
      includes: As for gentbl_rule.
      deps: As for gentbl_rule.
      test: Whether to add a gentbl_test for each run.
      skip_opts: A run that has one of these options is left out of the filegroup.
      **kwargs: Attributes for every target, such as visibility.
    """
    grouped = []
    for opts, outs in _runs(tbl_outs):
        run = "%s_%s" % (name, outs[0].replace("/", "_"))
        unit = dict(kwargs, tblgen = tblgen, td_file = td_file, td_srcs = td_srcs, includes = includes, deps = deps, opts = opts)
        gentbl_rule(name = run + "_genrule", out = outs[0], additional_outputs = outs[1:], **unit)
        if test:
            gentbl_test(name = run + "_test", **unit)
        if not [option for option in skip_opts if option in opts]:
            grouped += outs
    native.filegroup(name = name, srcs = grouped, **kwargs)

def gentbl_cc_library(name, tblgen = None, td_file = None, tbl_outs = [], td_srcs = [], includes = [], deps = [], strip_include_prefix = None, test = False, copts = None, **kwargs):
    """Runs backends on a file, and makes a cc_library whose headers are what they write, less documentation.

    Args:
      name: The cc_library's name. The filegroup's has _filegroup after it.
      tblgen: As for gentbl_filegroup.
      td_file: As for gentbl_filegroup.
      tbl_outs: As for gentbl_filegroup.
      td_srcs: As for gentbl_filegroup.
      includes: As for gentbl_filegroup. They are TableGen's, not the compiler's.
      deps: As for gentbl_filegroup.
      strip_include_prefix: As for cc_library.
      test: As for gentbl_filegroup.
      copts: As for cc_library.
      **kwargs: Attributes for every target, such as visibility.
    """
    group = name + "_filegroup"
    gentbl_filegroup(group, tblgen, td_file, tbl_outs, td_srcs, includes, deps, test, skip_opts = ["-gen-op-doc"], **kwargs)
    cc_library(
        name = name,
        textual_hdrs = [group],
        hdrs = [group] if strip_include_prefix else [],  # Bazel strips the prefix from these only
        strip_include_prefix = strip_include_prefix,
        copts = copts,
        **kwargs
    )
