package value

import (
	"slices"
	"unsafe"
)

const pageLength = 1 << 8

// A paged list only grows, and its elements never change. Growing it copies nothing, and a clone shares all but the last page.
type paged[T any] struct {
	pages  []*[pageLength]T
	length uint32
}

func (p *paged[T]) at(i uint32) *T { return &p.pages[i/pageLength][i%pageLength] }

// add returns the index of the new element.
func (p *paged[T]) add(s *Store, element T) uint32 {
	if p.length%pageLength == 0 {
		s.Charge(pageLength * int(unsafe.Sizeof(element)))
		p.pages = append(p.pages, new([pageLength]T))
	}
	*p.at(p.length) = element
	p.length++
	return p.length - 1
}

func (p paged[T]) clone() paged[T] {
	p.pages = slices.Clone(p.pages)
	if p.length%pageLength != 0 {
		last := len(p.pages) - 1
		page := *p.pages[last]
		p.pages[last] = &page
	}
	return p
}

// copiedBytes is the memory that a clone does not share.
func (p *paged[T]) copiedBytes() int64 {
	return SliceBytes(p.pages) + int64(unsafe.Sizeof(*p.pages[0]))
}
