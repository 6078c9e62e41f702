package settings

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestWhatPeopleType(t *testing.T) {
	t.Setenv("HOME", "/home/me")
	const refused = "refused"
	for _, c := range []struct{ flag, text, want string }{
		{"idle-timeout", "1h 30m", "1h30m0s"},
		{"idle-timeout", "500ms", "500ms"},
		{"idle-timeout", "600", "10m0s"},
		{"idle-timeout", "10 Mins", "10m0s"},
		{"idle-timeout", "1.5d", "36h0m0s"},
		{"idle-timeout", "never", "0s"},
		{"idle-timeout", "-1s", refused},
		{"idle-timeout", "soon", refused},
		{"idle-timeout", "999999999d", refused},
		{"remote-read-only", "Yes", "true"},
		{"remote-read-only", "off", "false"},
		{"remote-read-only", "maybe", refused},
		{"log-level", "WARNING", "WARN"},
		{"log-level", "loud", refused},
		{"log-format", "JSON", "json"},
		{"disk-cache", "~/cache", "/home/me/cache"},
		{"disk-cache", "~cache", "~cache"},
		{"remote-cache", "https://cache.invalid/", "grpcs://cache.invalid"},
		{"remote-cache", "http://cache.invalid", "grpc://cache.invalid:80"},
		{"remote-cache", "http://cache.invalid:9092", "grpc://cache.invalid:9092"},
		{"remote-cache", "https://cache.invalid/bucket", "https://cache.invalid/bucket"},
		{"remote-cache", "unix:~/c.sock", "unix:/home/me/c.sock"},
	} {
		value := New().Flags.Lookup(c.flag).Value
		got := refused
		if value.Set(c.text) == nil {
			got = value.String()
		}
		if got != c.want {
			t.Errorf("--%s=%s: got %s, want %s", c.flag, c.text, got, c.want)
		}
	}
}

func TestTheCgroupsLimit(t *testing.T) {
	const (
		version2 = "30 1 0:1 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"
		version1 = "31 1 0:2 /docker/c /cg/memory rw - cgroup cgroup rw,memory\n"
	)
	for _, c := range []struct {
		name, groups, mounts string
		files                map[string]string
		want                 int64
	}{
		{"no cgroups", "", "", nil, math.MaxInt64},
		{"no limit", "0::/a\n", version2, map[string]string{"cg/a/memory.max": "max\n"}, math.MaxInt64},
		{"an ancestor's", "0::/a/b\n", version2, map[string]string{"cg/a/b/memory.max": "900\n", "cg/a/memory.max": "500\n"}, 500},
		{"a namespace's root", "0::/\n", version2, map[string]string{"cg/memory.max": "700\n", "cg/other/memory.max": "1\n"}, 700},
		{"throttling", "0::/a\n", version2, map[string]string{"cg/a/memory.max": "900\n", "cg/a/memory.high": "600\n"}, 600},
		{"version 1", "4:memory:/docker/c/job\n0::/\n", version2 + version1, map[string]string{"cg/memory/job/memory.limit_in_bytes": "300\n"}, 300},
		{"another's mount", "4:memory:/elsewhere\n", version1, map[string]string{"cg/memory/memory.limit_in_bytes": "300\n"}, math.MaxInt64},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for name, text := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}
