// Package early is the process's half of the relay, which package relay describes. Importing it is enough.
//
// It does its work in an init function, which has to run before the packages that are slow to initialise. Of the
// packages whose imports are ready, Go initialises the one whose path sorts first. Nearly all of the binary waits for
// package unicode, by way of strings, bytes or fmt, and "github.com/..." sorts before "unicode". So this package runs
// straight after os and os/signal, provided that nothing it imports needs unicode. A test in e2e holds it to that.
package early
