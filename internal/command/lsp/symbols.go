package lsp

import (
	"context"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// icons returns the protocol's two kinds for a kind of name.
func icons(kind frontdv1.EditorSymbol_Kind) (protocol.SymbolKind, protocol.CompletionItemKind) {
	switch kind {
	case frontdv1.EditorSymbol_KIND_MODULE:
		return protocol.SymbolModule, protocol.ItemModule
	case frontdv1.EditorSymbol_KIND_CLASS, frontdv1.EditorSymbol_KIND_TYPE:
		return protocol.SymbolClass, protocol.ItemClass
	case frontdv1.EditorSymbol_KIND_MACRO:
		return protocol.SymbolInterface, protocol.ItemInterface
	case frontdv1.EditorSymbol_KIND_FUNCTION:
		return protocol.SymbolFunction, protocol.ItemFunction
	case frontdv1.EditorSymbol_KIND_OBJECT:
		return protocol.SymbolConstant, protocol.ItemValue
	case frontdv1.EditorSymbol_KIND_FIELD:
		return protocol.SymbolField, protocol.ItemField
	case frontdv1.EditorSymbol_KIND_CONSTANT:
		return protocol.SymbolConstant, protocol.ItemConstant
	case frontdv1.EditorSymbol_KIND_LABEL:
		return protocol.SymbolNamespace, protocol.ItemConstant
	case frontdv1.EditorSymbol_KIND_OPERATOR:
		return protocol.SymbolFunction, protocol.ItemOperator
	case frontdv1.EditorSymbol_KIND_KEYWORD:
		return protocol.SymbolConstant, protocol.ItemKeyword
	}
	return protocol.SymbolVariable, protocol.ItemVariable
}

func (q *question) documentSymbols(ctx context.Context) (any, error) {
	answer, err := q.ask(ctx, frontdv1.EditorQuestion_KIND_OUTLINE)
	if q.server.capabilities.TextDocument.DocumentSymbol.Hierarchical {
		return q.symbolTree(answer, answer.GetSymbols()), err
	}
	return q.symbolList(answer, answer.GetSymbols(), ""), err
}

func (q *question) workspaceSymbols(ctx context.Context) (any, error) {
	answers, err := q.askAll(ctx, &frontdv1.EditorQuestion{Kind: frontdv1.EditorQuestion_KIND_SEARCH, Search: q.params.Query})
	all := []protocol.SymbolInformation{}
	seen := map[protocol.SymbolInformation]bool{}
	for _, answer := range answers {
		for _, symbol := range q.symbolList(answer, answer.GetSymbols(), "") {
			if !seen[symbol] {
				seen[symbol] = true
				all = append(all, symbol)
			}
		}
	}
	return all, err
}

func (v *view) symbolTree(answer *frontdv1.EditorAnswer, symbols []*frontdv1.EditorSymbol) []protocol.DocumentSymbol {
	tree := []protocol.DocumentSymbol{}
	for _, symbol := range symbols {
		kind, _ := icons(symbol.GetKind())
		tree = append(tree, protocol.DocumentSymbol{
			Name:           symbol.GetName(),
			Detail:         symbol.GetDetail(),
			Kind:           kind,
			Range:          v.locate(answer, symbol.GetSpan()).Range,
			SelectionRange: v.locate(answer, symbol.GetNameSpan()).Range,
			Children:       v.symbolTree(answer, symbol.GetChildren()),
		})
	}
	return tree
}

func (v *view) symbolList(answer *frontdv1.EditorAnswer, symbols []*frontdv1.EditorSymbol, container string) []protocol.SymbolInformation {
	list := []protocol.SymbolInformation{}
	for _, symbol := range symbols {
		kind, _ := icons(symbol.GetKind())
		list = append(list, protocol.SymbolInformation{
			Name: symbol.GetName(), Kind: kind, Location: v.locate(answer, symbol.GetNameSpan()), ContainerName: container,
		})
		list = append(list, v.symbolList(answer, symbol.GetChildren(), symbol.GetName())...)
	}
	return list
}
