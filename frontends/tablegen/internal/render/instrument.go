package render

import (
	"slices"
	"strconv"
	"text/template"
	"text/template/parse"

	"github.com/frontd/frontd/frontends/source"
)

// The functions that a rewritten template calls. They are added after parsing, so a template cannot name them.
const (
	memberHook = "_member"
	printHook  = "_print"
	enterHook  = "_enter"
	leaveHook  = "_leave"
	stepHook   = "_step"
	rangeHook  = "_range"
)

// stepsPerNode makes a step of a template take about as long as one of evaluation.
const stepsPerNode = 16

func (r *run) hooks() template.FuncMap {
	return template.FuncMap{
		memberHook: func(subject any, name string) any { return r.member(name, subject) },
		printHook:  func(x any) string { return r.format(x) },
		rangeHook:  r.sequence,
		stepHook: func(nodes int) string {
			r.Spend(stepsPerNode * nodes)
			return ""
		},
		leaveHook: func(levels int) string {
			r.depth -= int64(levels)
			return ""
		},
		enterHook: func(levels int) string {
			// A call counts for at least two levels, and the limit's ceiling is twice
			// text/template's own bound on calls. So this limit is always met first.
			r.depth += int64(levels)
			r.Check(source.Recursion, r.depth, "templates call one another too deeply")
			return ""
		},
	}
}

// sequence checks what {{range}} goes over, and counts the steps of sorting a dict's keys.
func (r *run) sequence(x any) any {
	switch x := x.(type) {
	case list, bits, int:
	case dict:
		r.Spend(stepsPerNode * len(x))
	default:
		r.mismatch("a list, bits, a dict or an int to range over", x)
	}
	return x
}

// A rewriter instruments one of the templates in a file.
type rewriter struct {
	*run
	nodes          int // in the block under way, less those of blocks inside it, which count their own
	nesting, depth int // now, and at the most
}

func (r *run) instrument(tree *parse.Tree) {
	if tree == nil {
		return
	}
	w := &rewriter{run: r}
	root := tree.Root
	w.block(root)
	levels := w.depth + 1
	root.Nodes = slices.Insert(root.Nodes, 0, hook(enterHook, root.Pos, levels))
	root.Nodes = append(root.Nodes, hook(leaveHook, root.Pos, levels))
}

func command(at parse.Pos, function string, args ...parse.Node) *parse.CommandNode {
	name := parse.NewIdentifier(function).SetPos(at)
	return &parse.CommandNode{NodeType: parse.NodeCommand, Pos: at, Args: append([]parse.Node{name}, args...)}
}

func pipeline(c *parse.CommandNode) *parse.PipeNode {
	return &parse.PipeNode{NodeType: parse.NodePipe, Pos: c.Pos, Cmds: []*parse.CommandNode{c}}
}

func hook(function string, at parse.Pos, n int) parse.Node {
	number := &parse.NumberNode{NodeType: parse.NodeNumber, Pos: at, IsInt: true, Int64: int64(n), Text: strconv.Itoa(n)}
	return &parse.ActionNode{NodeType: parse.NodeAction, Pos: at, Pipe: pipeline(command(at, function, number))}
}

// descend counts a level of nesting, and returns the function that ends it.
func (w *rewriter) descend(at parse.Pos) func() {
	w.nesting++
	w.depth = max(w.depth, w.nesting)
	if int64(w.depth) > w.Limits().Max(source.Nesting) {
		message := w.Limits().Exceeded(source.Nesting, "the template is nested too deeply")
		source.Abort(&source.Diagnostic{At: w.position(int(at)), Message: message})
	}
	return func() { w.nesting-- }
}

// block makes a list of nodes count its steps each time that it runs.
func (w *rewriter) block(block *parse.ListNode) {
	if block == nil {
		return
	}
	defer w.descend(block.Pos)()
	outer := w.nodes
	w.nodes = 1
	for _, node := range block.Nodes {
		w.statement(node)
	}
	block.Nodes = append([]parse.Node{hook(stepHook, block.Pos, w.nodes)}, block.Nodes...)
	w.nodes = outer
}

func (w *rewriter) statement(node parse.Node) {
	w.nodes++
	switch node := node.(type) {
	case *parse.ActionNode:
		w.pipe(node.Pipe)
		if len(node.Pipe.Decl) == 0 {
			node.Pipe.Cmds = append(node.Pipe.Cmds, command(node.Pipe.Pos, printHook))
		}
	case *parse.IfNode:
		w.branch(&node.BranchNode)
	case *parse.RangeNode:
		w.branch(&node.BranchNode)
		node.Pipe.Cmds = append(node.Pipe.Cmds, command(node.Pipe.Pos, rangeHook))
	case *parse.WithNode:
		w.branch(&node.BranchNode)
	case *parse.TemplateNode:
		w.pipe(node.Pipe)
	}
}

func (w *rewriter) branch(node *parse.BranchNode) {
	w.pipe(node.Pipe)
	w.block(node.List)
	w.block(node.ElseList)
}

func (w *rewriter) pipe(pipe *parse.PipeNode) {
	if pipe == nil {
		return
	}
	defer w.descend(pipe.Pos)()
	for _, c := range pipe.Cmds {
		for i, arg := range c.Args {
			c.Args[i] = w.operand(arg)
		}
	}
}

func (w *rewriter) operand(node parse.Node) parse.Node {
	w.nodes++
	switch node := node.(type) {
	case *parse.PipeNode:
		w.pipe(node)
	case *parse.FieldNode:
		return w.members(&parse.DotNode{NodeType: parse.NodeDot, Pos: node.Pos}, node.Ident)
	case *parse.VariableNode:
		return w.members(&parse.VariableNode{NodeType: parse.NodeVariable, Pos: node.Pos, Ident: node.Ident[:1]}, node.Ident[1:])
	case *parse.ChainNode:
		return w.members(w.operand(node.Node), node.Field)
	}
	return node
}

// members turns x.A.B into (_member (_member x "A") "B").
func (w *rewriter) members(subject parse.Node, names []string) parse.Node {
	if len(names) == 0 {
		return subject
	}
	at := subject.Position()
	defer w.descend(at)()
	w.nodes++
	name := &parse.StringNode{NodeType: parse.NodeString, Pos: at, Quoted: strconv.Quote(names[0]), Text: names[0]}
	return w.members(pipeline(command(at, memberHook, subject, name)), names[1:])
}
