// Package early does what cannot wait for the other packages to initialise, which takes longer than a warm request.
// Importing it is enough.
//
// Of the packages whose imports are ready, Go initialises the one whose path sorts first. Nearly all of the binary
// waits for package unicode, by way of strings, bytes or fmt. So nothing that this package imports may need those.
package early
