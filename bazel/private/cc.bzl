"""All that frontd takes from the C++ rules.

Bazel 9 has none of its own, and early releases of rules_cc have neither CcInfo nor cc_common.
This name in this file is the one thing that every release of rules_cc has.
"""

load("@rules_cc//cc:defs.bzl", _cc_library = "cc_library")

cc_library = _cc_library
