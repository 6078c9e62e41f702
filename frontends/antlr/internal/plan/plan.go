// Package plan lays out each rule as steps that belong to no language: what to test,
// in which order, and what to do with the text and the tree. With k=2, the rule
//
//	r : A B | A C | D | e ;    e : E ;
//
// has one step, a Choice. Its cases are the alternatives that the next symbol alone
// picks, D and e, and they become a switch. Its tests are the others, each with the
// sets to look for at each depth, and they become a chain of ifs. The body of each is
// more steps: a Match for a token, a Call for a rule. A Try around it all recovers from errors.
//
// All that has to agree with antlr.Tool's behaviour is settled here, once. The
// targets only write the steps out, and the interpreter runs them.
package plan

import (
	"github.com/frontd/frontd/frontends/antlr/internal/action"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

// A File is the recognizers of one input.
type File struct {
	*grammar.File
	Recognizers []*Recognizer
}

// A Recognizer is the plan of a grammar.
type Recognizer struct {
	*grammar.Grammar
	HeaderCode               map[string]*Code
	PreambleCode, MemberCode *Code
	Methods                  []*Method // one for each of Rules
	Dispatch                 *Choice   // between a lexer's public rules, if it has any
	Decisions                []*lookahead.Decision
	Conflicts                []*lookahead.Conflict
	// NodeClasses has, by token type, the AST option of the first element that has one. C++ uses it for all nodes of that type.
	NodeClasses map[int32]string
}

// A Method is the plan of a rule.
type Method struct {
	*grammar.Rule
	Init *Code
	Body []Step
}

// Code is an action, a predicate or arguments.
type Code struct {
	*grammar.Code
	action.Translation
}

// A Step is a *Match, *Call, *Descend, *Choice, *Try, *Action, *Assert or Finish.
type Step interface{ step() }

// A Link says how a node joins the rule's tree.
type Link uint8

// The links.
const (
	Unlinked Link = iota
	Child
	Root
)

// A Match takes a symbol, or a lexer's string.
type Match struct {
	*grammar.Element
	Set set.Set // of NotSet, Between and Tested
	// Variable is the label, or else a made-up name if an action refers to the node. Guessing sets none.
	Variable string
	Link     Link
	Drop     bool // whether the characters are left out of the token
	// Certain says that a lexer's decision has just seen a character that fits.
	Certain bool
	number  int // in the made-up name
}

// A Call runs a rule.
type Call struct {
	*grammar.Element
	Args     *Code
	Variable string
	Link     Link
	Drop     bool
}

// A Descend matches a node and then its children.
type Descend struct {
	Root     *Match
	Children []Step
}

// A Choice is a block. It tries its cases, then its tests in order, and then does what Otherwise says.
type Choice struct {
	Repeat grammar.Repeat
	Init   *Code
	// Exit, in a loop that is not greedy, is tried before all else.
	Exit      *Test
	Cases     []Case
	Tests     []Test
	Otherwise []Step
	// HasDefault says that Otherwise is an alternative. If not, the choice fails or the loop ends.
	HasDefault bool
}

// A Case is an alternative that the next symbol alone picks.
type Case struct {
	Set  set.Set
	Body []Step
}

// A Test is an alternative with the conditions for it, which are checked in the order of the fields.
type Test struct {
	Looks []set.Set // by depth; an empty one lets anything pass
	Guard *Code
	Guess *Choice
	Body  []Step
}

// A Try catches the errors of its body, except while guessing.
type Try struct {
	Body []Step
	// With no Handlers it reports the error and skips to Follow, or in a tree to the next sibling.
	Handlers []Handler
	Follow   set.Set
}

// A Handler is a catch clause.
type Handler struct {
	Parameter string
	Code      *Code
}

// An Action runs code, except while guessing.
type Action struct{ *Code }

// An Assert fails unless its predicate holds.
type Assert struct{ *Code }

// Finish makes the tree that has been built the rule's result.
type Finish struct{}

func (*Match) step()   {}
func (*Call) step()    {}
func (*Descend) step() {}
func (*Choice) step()  {}
func (*Try) step()     {}
func (*Action) step()  {}
func (*Assert) step()  {}
func (Finish) step()   {}
