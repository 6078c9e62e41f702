"""Puts folders on a command line so that Bazel's path mapping reaches them.

With --experimental_output_paths=strip, Bazel runs an action with bazel-out/cfg in the place of
bazel-out/k8-fastbuild, so that all configurations share one cache entry. It rewrites the paths of
File objects, also inside a map_each function, but never a string. A folder is not a File, so these
functions work its path out from one, at the moment that the command line is made.
"""

def _folder_of(file):
    return file.dirname or "."

def add_folders_of(args, flag, files):
    """Adds the flag and the folder, once for each folder that holds one of the files."""
    args.add_all(files, map_each = _folder_of, format_each = flag + "%s", uniquify = True, expand_directories = False)

def _configuration(path):
    """Returns the k8-fastbuild of bazel-out/k8-fastbuild/bin."""
    return path.split("/")[1]

def _mapped_folders(search):
    mapped = _configuration(search.output.path)
    if mapped == search.configuration:
        return search.folders.to_list()
    folders = []
    for folder in search.folders.to_list():
        parts = folder.split("/")
        if parts[0] == "bazel-out" and len(parts) > 1:
            parts[1] = mapped
        folders.append("/".join(parts))
    return folders

def add_folders(args, flag, folders, output):
    """Adds the flag and a folder, for each of some folders.

    Args:
      args: An Args object.
      flag: The word before each folder.
      folders: A depset of paths, relative to the execution root.
      output: An output of the action, whose path shows whether Bazel maps paths.
    """

    # A struct carries what the function needs, since Bazel 4 has no closures.
    search = struct(folders = folders, output = output, configuration = _configuration(output.path))
    args.add_all([search], map_each = _mapped_folders, before_each = flag, uniquify = True)
