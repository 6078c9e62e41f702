// Package hugepage puts the start of the heap on huge pages, where the system has them. Importing it is enough.
//
// A warm request spends more time in page faults than in anything else, and most of those come while
// the other packages initialise. This one imports next to nothing, so that Go initialises it before them.
package hugepage
