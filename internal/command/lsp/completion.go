package lsp

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (q *question) completion(ctx context.Context) (any, error) {
	answer, err := q.ask(ctx, frontdv1.EditorQuestion_KIND_COMPLETION)
	completion := answer.GetCompletion()
	list := protocol.CompletionList{IsIncomplete: completion.GetTruncated(), Items: []protocol.CompletionItem{}}
	if completion == nil {
		return list, err
	}
	replaced := q.locate(answer, completion.GetSpan()).Range
	if completion.GetIsInclude() {
		list.Items, replaced = q.includeItems(replaced)
	}
	for _, item := range completion.GetItems() {
		_, kind := icons(item.GetKind())
		list.Items = append(list.Items, protocol.CompletionItem{Label: item.GetText(), Kind: kind, Detail: item.GetDetail()})
	}
	for i := range list.Items {
		item := &list.Items[i]
		item.SortText = fmt.Sprintf("%05d", i)
		item.TextEdit = protocol.TextEdit{Range: replaced, NewText: item.Label}
	}
	return list, nil
}

// includeItems lists the folders and sources that can follow the start of an include's name.
// They replace only what comes after its last slash.
func (q *question) includeItems(typed protocol.Range) (items []protocol.CompletionItem, replaced protocol.Range) {
	d := q.document
	start := d.text.Offset(typed.Start)
	folder, prefix := filepath.Split(d.text.String()[start:d.text.Offset(typed.End)])
	replaced = protocol.Range{Start: d.text.Position(start + len(folder)), End: typed.End}

	p := q.server.projects.of(q.snapshot, d)
	includeDirs := slices.Concat(p.IncludeDirs, p.LikelyDirs)
	if filepath.IsAbs(folder) {
		includeDirs = []string{"/"}
	}
	items = []protocol.CompletionItem{}
	seen := map[string]bool{}
	for _, includeDir := range includeDirs {
		entries, _ := os.ReadDir(filepath.Join(includeDir, folder)) // most of them lack the folder
		for _, entry := range entries {
			name := entry.Name()
			if seen[name] || strings.HasPrefix(name, ".") || !strings.HasPrefix(strings.ToLower(name), strings.ToLower(prefix)) {
				continue
			}
			seen[name] = true
			if q.server.languageOf(name, "") == d.language {
				items = append(items, protocol.CompletionItem{Label: name, Kind: protocol.ItemFile})
			} else if isFolder(filepath.Join(includeDir, folder), entry) {
				items = append(items, protocol.CompletionItem{Label: name + "/", Kind: protocol.ItemFolder})
			}
		}
	}
	return items, replaced
}

func isFolder(parent string, entry os.DirEntry) bool {
	if entry.Type() != os.ModeSymlink {
		return entry.IsDir()
	}
	target, err := os.Stat(filepath.Join(parent, entry.Name()))
	return err == nil && target.IsDir()
}
