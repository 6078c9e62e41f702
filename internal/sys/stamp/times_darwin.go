package stamp

import "syscall"

func times(info *syscall.Stat_t) (modified, changed syscall.Timespec) {
	return info.Mtimespec, info.Ctimespec
}
