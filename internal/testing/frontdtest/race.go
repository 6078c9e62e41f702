package frontdtest

import (
	"runtime/debug"
	"slices"
)

// UnderRace reports whether the race detector is on, which multiplies time and memory.
func UnderRace() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
