// Package heapstart puts the start of the heap on huge pages, before the other packages' initialisation fills it.
//
// It is apart from package hugepage because it has to run before package unicode is initialised, so it must
// not import anything that needs strings, bytes or fmt.
package heapstart
