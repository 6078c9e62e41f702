//go:build !linux || !(amd64 || arm64)

package outfile

const canIgnoreSignals = false

func ignoreSignals() (restore func()) { return func() {} }
