package eval

import "encoding/binary"

// unused has the traces of a checkpoint that a run has yet to ask for.
// None is given twice, since its defs and its site can be in one place only.
type unused struct {
	traces []*trace // nil where one has been given
	next   int      // the one after the last that was given, which is nearly always the one wanted

	// These are filled when next first fails. They chain the traces whose keys hash alike, in order, and count from 1.
	heads, links []int32
}

// take returns a trace with the key, or nil.
func (u *unused) take(key traceKey) *trace {
	i := u.next
	if i == len(u.traces) || u.traces[i] == nil || u.traces[i].key != key {
		if i = u.search(key); i < 0 {
			return nil
		}
	}
	found := u.traces[i]
	u.traces[i], u.next = nil, i+1
	return found
}

func (u *unused) search(key traceKey) int {
	if u.heads == nil {
		u.index()
	}
	for link := u.head(&key); *link != 0; {
		switch i := int(*link) - 1; {
		case u.traces[i] == nil:
			*link = u.links[i]
		case u.traces[i].key == key:
			return i
		default:
			link = &u.links[i]
		}
	}
	return -1
}

func (u *unused) index() {
	u.heads, u.links = make([]int32, len(u.traces)+1), make([]int32, len(u.traces))
	for i := len(u.traces) - 1; i >= 0; i-- {
		if t := u.traces[i]; t != nil {
			head := u.head(&t.key)
			u.links[i], *head = *head, int32(i+1)
		}
	}
}

func (u *unused) head(key *traceKey) *int32 {
	hash := binary.LittleEndian.Uint32(key.shape[:]) ^ binary.LittleEndian.Uint32(key.context[:]) ^ key.epoch*0x9e3779b1
	return &u.heads[uint64(hash)*uint64(len(u.heads))>>32]
}
