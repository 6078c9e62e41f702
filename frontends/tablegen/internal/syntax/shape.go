package syntax

import (
	"crypto/sha256"
	"encoding/binary"
)

// A Shape is a digest of a statement, apart from its place, layout and comments.
type Shape [16]byte

// A Statement is one that is evaluated as a whole: it is outside any other but a let, a defset or an #ifdef.
type Statement struct {
	Node  NodeID
	Shape Shape
}

// IsWhole reports whether a statement of this kind is evaluated as a whole.
func (k Kind) IsWhole() bool {
	switch k {
	case Class, Def, Multiclass, Defm, Deftype, Defvar, Foreach, If, Assert, Dump:
		return true
	}
	return false
}

func (k Kind) hasText() bool {
	switch k {
	case Include, Define, IfDef, Binding, DagName, NamedType, Binary, String, Code, Identifier, Instance:
		return true
	}
	return false
}

// Statements returns the tree's statements in order. The first call works out their shapes.
func (t *Tree) Statements() []Statement {
	t.shaped.Do(func() {
		var buf []byte
		for id := NodeID(0); int(id) < len(t.Nodes); id++ {
			if node := &t.Nodes[id]; node.Kind.IsWhole() {
				buf = t.appendNodes(buf[:0], t.Nodes[id:id+NodeID(node.size)])
				sum := sha256.Sum256(buf)
				t.statements = append(t.statements, Statement{Node: id, Shape: Shape(sum[:])})
				id += NodeID(node.size) - 1
			}
		}
	})
	return t.statements
}

func (t *Tree) appendNodes(buf []byte, nodes []Node) []byte {
	for i := range nodes {
		node := &nodes[i]
		sizeAndFlag := uint64(node.size) << 1
		if node.Flag {
			sizeAndFlag |= 1
		}
		buf = append(buf, byte(node.Kind), byte(node.Mode))
		buf = binary.AppendUvarint(buf, sizeAndFlag)
		switch {
		case node.Kind == Operation:
			buf = append(buf, byte(node.Op))
		case node.Kind == Int:
			buf = binary.AppendVarint(buf, t.ints[node.data])
		case node.Kind.hasText():
			text := t.Symbols[node.data]
			buf = binary.AppendUvarint(buf, uint64(len(text)))
			buf = append(buf, text...)
		}
	}
	return buf
}
