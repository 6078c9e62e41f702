// Package hugepage puts the heap on huge pages, where the system has them.
package hugepage
