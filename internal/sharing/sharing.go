// Package sharing lets a cached value say which of its memory other values may hold too,
// as an expansion holds its trees. The cache counts such memory once, for as long as anything in it holds it.
package sharing

// An ID tells one part of memory from another. Its holders agree on it, since they have the same pointer.
type ID struct{ pointer any }

// IDOf returns the ID of the part that a pointer leads to.
func IDOf[T any](pointer *T) ID { return ID{pointer} }

// Parts has the bytes in each part.
type Parts map[ID]int64

// A Holder is a tree, a checkpoint or an expansion that has such parts.
type Holder interface {
	// Shared returns the parts. The value's Size includes them.
	Shared() Parts
}
