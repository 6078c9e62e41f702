//go:build !linux

package hugepage

// Extend does nothing on this system.
func Extend(int) (withdraw func()) { return func() {} }
