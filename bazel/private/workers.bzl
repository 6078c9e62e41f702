"""Says whether frontd's actions may run in a worker.

Under path mapping, an action's paths exist only inside a sandbox. Bazel 9 therefore gives a worker one.
Bazel 7 does not, and sends the worker paths that lead nowhere. So with --experimental_output_paths=strip,
actions before Bazel 9 do not offer to run as workers, and Bazel runs each in its own sandbox.
"""

WorkersInfo = provider(doc = "Whether actions may run in a worker.", fields = {"allowed": "A bool."})

def _workers_impl(ctx):
    return [WorkersInfo(allowed = ctx.attr.allowed)]

_workers = rule(implementation = _workers_impl, attrs = {"allowed": attr.bool()})

def workers_setting(name):
    """Declares a target that provides WorkersInfo.

    Args:
      name: Its name.
    """

    # A BUILD file cannot ask for Bazel's version. The first of these rules came with 7, and the second left with 9.
    is_7_or_8 = hasattr(native, "starlark_doc_extract") and hasattr(native, "py_library")
    allowed = True
    if is_7_or_8:
        native.config_setting(name = "path_mapping", values = {"experimental_output_paths": "strip"})
        allowed = select({":path_mapping": False, "//conditions:default": True})
    _workers(name = name, allowed = allowed, visibility = ["//visibility:public"])
