package syntax

import "github.com/frontd/frontd/frontends/source"

// An Index is what an editor needs to find its way in one file. It is immutable.
type Index struct {
	// Tree is the file's own tree, or a tolerant one if the file does not parse by itself.
	*Tree
	IsTolerant bool
	// Globals has the statements that define a name for all files, in order. It has a def or a defm only if its name is written out.
	Globals []NodeID
	// Named has the same statements by their names.
	Named map[string][]NodeID
	// Locals has the defvars that are not global, by the Block that is their scope.
	Locals map[NodeID][]NodeID

	parents []NodeID
}

// Index returns the index of a tree from Parse. The first call makes it.
func (t *Tree) Index(limits *source.Limits) *Index {
	t.indexed.Do(func() {
		x := &Index{Tree: t, IsTolerant: t.NeedsSplice, Named: map[string][]NodeID{}, Locals: map[NodeID][]NodeID{}}
		if t.NeedsSplice {
			x.Tree = parseTolerantly(t.Text, limits)
		}
		x.fill()
		t.index = x
	})
	return t.index
}

func (x *Index) fill() {
	x.parents = make([]NodeID, len(x.Nodes))
	for id := range NodeID(len(x.Nodes)) {
		for c := x.Children(id); c.More(); {
			x.parents[c.Next(x.Tree)] = id
		}
		switch x.Nodes[id].Kind {
		case Class, Multiclass, Def, Defm, Defset, Deftype, Defvar:
			x.addDefinition(id)
		}
	}
}

func (x *Index) addDefinition(id NodeID) {
	name := x.Name(id)
	kind := x.Nodes[id].Kind
	if name == 0 || (kind == Def || kind == Defm) && x.Enclosing(id, Multiclass) != 0 {
		return
	}
	if kind == Defvar {
		if scope := x.scopeOf(id); scope != 0 {
			x.Locals[scope] = append(x.Locals[scope], id)
			return
		}
	}
	x.Globals = append(x.Globals, id)
	x.Named[x.TextOf(name)] = append(x.Named[x.TextOf(name)], id)
}

// scopeOf returns the Block that a defvar is local to, or 0. A region, a defset and a let with no braces are no scopes.
func (x *Index) scopeOf(id NodeID) NodeID {
	for block := x.Parent(id); block != 0; block = x.Parent(x.Parent(block)) {
		owner := x.Nodes[x.Parent(block)].Kind
		if owner != IfDef && owner != Defset && (owner != Let || x.Nodes[block].Flag) {
			return block
		}
	}
	return 0
}

// In the methods below, the node 0, which is the File, stands for none.

// Parent returns a node's parent.
func (x *Index) Parent(id NodeID) NodeID { return x.parents[id] }

// Enclosing returns the innermost node of a kind that is around a node.
func (x *Index) Enclosing(id NodeID, kind Kind) NodeID {
	id = x.Parent(id)
	for id != 0 && x.Nodes[id].Kind != kind {
		id = x.Parent(id)
	}
	return id
}

// Child returns a node's nth child, counted from 0.
func (x *Index) Child(id NodeID, n int) NodeID {
	for c := x.Children(id); c.More(); n-- {
		child := c.Next(x.Tree)
		if n == 0 {
			return child
		}
	}
	return 0
}

// ChildOfKind returns a node's first child of a kind.
func (x *Index) ChildOfKind(id NodeID, kind Kind) NodeID {
	for c := x.Children(id); c.More(); {
		if child := c.Next(x.Tree); x.Nodes[child].Kind == kind {
			return child
		}
	}
	return 0
}

// Name returns the node with the name that a statement or a Field defines, if that name is written out.
func (x *Index) Name(id NodeID) NodeID {
	kind := x.Nodes[id].Kind
	name := x.Child(id, 0)
	if kind == Field || kind == Defset {
		name = x.Child(id, 1)
	}
	if x.Nodes[name].Kind == Identifier || x.Nodes[name].Kind == String && (kind == Def || kind == Defm) {
		return name
	}
	return 0
}

// At returns the innermost node that has an offset within it or at its end. Of two that touch there, it takes the second.
func (x *Index) At(offset uint32) NodeID {
	for id := NodeID(0); ; {
		inner := id
		for c := x.Children(id); c.More() && x.Nodes[c.Peek()].Start <= offset; {
			child := c.Next(x.Tree)
			if node := &x.Nodes[child]; offset <= node.End && node.Start < node.End {
				inner = child
			}
		}
		if inner == id {
			return id
		}
		id = inner
	}
}
