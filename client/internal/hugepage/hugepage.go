// Package hugepage puts the heap on huge pages, where the system has them. Package early limits what it may import.
package hugepage
