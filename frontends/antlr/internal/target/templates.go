package target

import "strings"

// templates are a target's statements and expressions, for one kind of recognizer. An empty one writes nothing.
//
// $1 to $9 stand for arguments. $C is the class, $N the type of a node and $Z the null node, and $D(x) converts x to $N.
// The variables have the names that ANTLR 2.7.7 gives them, because actions use those.
type templates struct {
	// Lookahead.
	ahead    string // the symbol at depth $1
	ready    string // before a decision
	remember string // declares $1 as the symbol $2
	setName  string // of the set with number $1
	inSet    string // whether the set $1 has $2
	fail     string // no alternative fits

	// Control. $1 is the number of the loop or of the guess.
	switchOn, endCase, defaultCase, endDefault string
	flag                                       string // declares $1 as false
	loop, labelledLoop, leaveLoop, endLoop     string
	guess, endGuess                            string
	notGuessing                                string
	try                                        string
	cannotFail                                 string // starts a try whose body might throw nothing
	assert                                     string // fails with the message $2 unless $1

	// Matching.
	current                                                  string // what a label is set to
	match, matchNot, matchRange, matchSet, matchAny, anyRoot string
	consume                                                  string // a character that is known to fit
	advance                                                  string // after a match
	call                                                     string // the rule $1 with the arguments $2
	afterCall                                                string
	startDrop, endDrop                                       string // around characters that are left out
	returnedToken                                            string
	descend, ascend                                          string // $1 is a number from newID

	// Declarations.
	declare             string // $1 of type $2, as $3
	tokenType, noToken  string
	charType, noChar    string
	classType, noObject string // for the AST option $1

	// Trees. $1 is a node's variable.
	startTree                string
	addChild, makeRoot       string
	returnedTree             string
	readResult, resultWasSet string
	descendTree, ascendTree  string // $1 is a number from newID
	// lazyTrees says that no nodes are made while guessing.
	lazyTrees bool

	// Actions.
	setType, setText, setToken, appendText, getText string
}

// cLike returns the templates that Java and C++ have in common.
func cLike(w *writer) *templates {
	return &templates{
		ahead:   "LA($1)",
		setName: "_tokenSet_$1",

		switchOn:    "switch ($1) {",
		endCase:     "break;\n}",
		defaultCase: "default: {",
		endDefault:  "}",
		loop:        "for (;;) {",
		try:         "try {",

		current:       w.byKind("LA(1)", "LT(1)", "_t == ASTNULL ? $Z : $D(_t)"),
		consume:       "consume();",
		match:         "match($1);",
		matchNot:      "matchNot($1);",
		matchRange:    "matchRange($1, $2);",
		matchSet:      "match($1);",
		call:          w.byKind("m", "", "") + "$1($2);",
		afterCall:     w.byKind("", "", "_t = _retTree;"),
		startDrop:     "_saveIndex = text.length();",
		returnedToken: "_returnToken",

		declare:    "$2 $1 = $3;",
		charType:   "char",
		noChar:     `'\0'`,
		readResult: "$1 = $D(currentAST.root);",
		ascendTree: "currentAST = _outer$1;",

		setType:  "_ttype = $1",
		setToken: "_token = $1",
	}
}

// openCase writes the labels of a case as Java and C++ have them.
func (w *writer) openCase(labels []string) {
	const perLine = 6
	for len(labels) > perLine {
		w.print("case $1:", strings.Join(labels[:perLine], ": case "))
		labels = labels[perLine:]
	}
	w.print("case $1: {", strings.Join(labels, ": case "))
}
