package settings

// The default budget of memory is the least of 4 GiB, half of the cgroup's limit and three quarters of GOMEMLIMIT.
// The daemon may go a sixth over its budget, and it shares its cgroup with the rest of the build.
//
// /proc/self/cgroup names the process's cgroup, such as /ci/job. /proc/self/mountinfo says which part of the hierarchy
// is mounted where, such as /ci at /sys/fs/cgroup. The limits of /sys/fs/cgroup/job and of /sys/fs/cgroup then both apply.

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
)

const maxDefaultBudget = 4 << 30

func defaultBudget() size {
	goLimit := debug.SetMemoryLimit(-1) // a negative limit only reads it
	return size(min(maxDefaultBudget, cgroupLimit(os.DirFS("/"))/2, goLimit/4*3))
}

// cgroupLimit returns the lowest limit on memory of this process's cgroups and their ancestors, or math.MaxInt64.
func cgroupLimit(root fs.FS) int64 {
	lowest := int64(math.MaxInt64)
	mounts := readText(root, "/proc/self/mountinfo")
	for line := range strings.Lines(readText(root, "/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		controllers := fields[1]
		group := fields[2]
		switch {
		case controllers == "":
			folders := cgroupFolders(mounts, "cgroup2", group)
			lowest = min(lowest, lowestIn(root, folders, "memory.max"), lowestIn(root, folders, "memory.high"))
		case hasMemory(controllers):
			folders := cgroupFolders(mounts, "cgroup", group)
			lowest = min(lowest, lowestIn(root, folders, "memory.limit_in_bytes"))
		}
	}
	return lowest
}

func hasMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

// cgroupFolders returns the folders of a cgroup and of its ancestors, in every mount of a type of file system.
// Version 1 has a mount for each controller, but only that of memory has the file that is looked for.
func cgroupFolders(mounts, fileSystem, group string) (folders []string) {
	for line := range strings.Lines(mounts) {
		fields := strings.Fields(line)
		if len(fields) < 5 || !strings.Contains(line, " - "+fileSystem+" ") {
			continue
		}
		mountedGroup := fields[3]
		mountPoint := fields[4]
		below, err := filepath.Rel(mountedGroup, group)
		if err != nil || !filepath.IsLocal(below) {
			continue
		}
		for ; below != "."; below = filepath.Dir(below) {
			folders = append(folders, filepath.Join(mountPoint, below))
		}
		folders = append(folders, mountPoint)
	}
	return folders
}

// lowestIn skips a file that is missing, or that says "max".
func lowestIn(root fs.FS, folders []string, name string) int64 {
	lowest := int64(math.MaxInt64)
	for _, folder := range folders {
		text := readText(root, filepath.Join(folder, name))
		if limit, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil {
			lowest = min(lowest, limit)
		}
	}
	return lowest
}

// readText returns "" for a file that cannot be read, as on a system with no cgroups.
func readText(root fs.FS, file string) string {
	content, _ := fs.ReadFile(root, strings.TrimPrefix(file, "/"))
	return string(content)
}
