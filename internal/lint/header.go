package main

import (
	"go/ast"
	"go/types"
	"slices"
)

// unrelatedStatements returns the statements in the headers of a file that their conditions do not ask about.
func unrelatedStatements(file *ast.File) []ast.Stmt {
	var unrelated []ast.Stmt
	for node := range ast.Preorder(file) {
		statement, conditions := header(node)
		if statement != nil && !asksAbout(conditions, statement) {
			unrelated = append(unrelated, statement)
		}
	}
	return unrelated
}

// header returns the statement that opens an `if` or a `switch`, if there is one, and what is then tested.
func header(node ast.Node) (statement ast.Stmt, conditions []ast.Node) {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init, []ast.Node{node.Cond}
	case *ast.TypeSwitchStmt:
		return node.Init, []ast.Node{node.Assign}
	case *ast.SwitchStmt:
		if node.Tag != nil {
			return node.Init, []ast.Node{node.Tag}
		}
		for _, clause := range node.Body.List {
			for _, condition := range clause.(*ast.CaseClause).List {
				conditions = append(conditions, condition)
			}
		}
		return node.Init, conditions
	}
	return nil, nil
}

// asksAbout takes one call's results as a whole, as in `v, ok := m[k]; ok`.
// Of several values that are assigned side by side, it wants each to be asked about.
func asksAbout(conditions []ast.Node, statement ast.Stmt) bool {
	mentioned := func(target ast.Expr) bool { return mentions(conditions, target) }
	unmentioned := func(target ast.Expr) bool { return !mentioned(target) }
	switch statement := statement.(type) {
	case *ast.IncDecStmt:
		return mentioned(statement.X)
	case *ast.AssignStmt:
		if len(statement.Rhs) == 1 {
			return slices.ContainsFunc(statement.Lhs, mentioned)
		}
		return !slices.ContainsFunc(statement.Lhs, unmentioned)
	}
	return false
}

func mentions(conditions []ast.Node, target ast.Expr) bool {
	spelling := types.ExprString(target)
	for _, condition := range conditions {
		for node := range ast.Preorder(condition) {
			if expression, ok := node.(ast.Expr); ok && types.ExprString(expression) == spelling {
				return true
			}
		}
	}
	return false
}
