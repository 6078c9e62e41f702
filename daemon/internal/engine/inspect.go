package engine

// An editor's request gathers a unit as any other does, and shares the trees and the expansions with builds. It differs
// in what it leaves behind, since one comes with each keystroke:
//
//   - Its answer is never cached, so nothing goes to the disk or the shared cache.
//   - Its units have a history of their own, so that typing does not supersede the version that was last built. What
//     that history drops is only what no build has used.
//   - The last expansion with no errors is kept under a key of its own, for questions about text that is now broken.

import (
	"context"
	"path"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/store"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// takeQuestion reads the question of an Inspect.
func (j *job) takeQuestion(request *frontdv1.Request) error {
	question, err := unpack(request.GetSelectors(), &frontdv1.EditorQuestion{})
	if err != nil {
		return invalid("the selectors are not an editor's question: %v", err)
	}
	j.question = question.(*frontdv1.EditorQuestion)
	if _, known := frontdv1.EditorQuestion_Kind_name[int32(j.question.GetKind())]; !known {
		return invalid("there is no kind of question %d", j.question.GetKind())
	}
	return nil
}

// inspect answers the question of a unit that has been gathered.
func (e *Engine) inspect(ctx context.Context, u *unit) (*store.Entry, error) {
	u.output = frontdv1.Origin_ORIGIN_COMPUTED
	if u.question.GetKind() == frontdv1.EditorQuestion_KIND_UNSPECIFIED {
		return e.diagnose(ctx, u)
	}
	answer, err := e.ask(ctx, u)
	if err != nil {
		return nil, err
	}
	answer.Files = u.paths
	out := &store.Entry{}
	return out, u.encode(ctx, editorAnswer{answer}, out)
}

type editorAnswer struct{ message *frontdv1.EditorAnswer }

func (a editorAnswer) Message(context.Context, frontends.Names) (proto.Message, error) {
	return a.message, nil
}

func (e *Engine) diagnose(ctx context.Context, u *unit) (*store.Entry, error) {
	x, err := e.expansionForEditor(ctx, u)
	if err != nil {
		return nil, err
	}
	out := &store.Entry{Diagnostics: x.diagnostics}
	if x.Expansion != nil {
		out.Dependencies = x.Dependencies()
	}
	return out, nil
}

// expansionForEditor returns the unit's expansion or its errors, and keeps a good one as the last.
func (e *Engine) expansionForEditor(ctx context.Context, u *unit) (*expansion, error) {
	_, cached := e.expansions.Peek(u.key)
	if checker, ok := u.frontend.(frontends.SyntaxChecker); ok && !cached {
		if errors := checker.SyntaxErrors(ctx, &u.Unit); len(errors) > 0 {
			return &expansion{diagnostics: errors}, nil
		}
	}
	x, err := e.expansion(ctx, u)
	if err != nil || x.Expansion == nil {
		return x, err
	}
	if last, known := e.expansions.Peek(u.lastGoodKey()); !known || last.key != u.key {
		e.expansions.Put(u.lastGoodKey(), &expansion{Expansion: x.Expansion, key: u.key, names: u.names, size: x.size})
	}
	return x, nil
}

func (u *unit) lastGoodKey() cache.Key { return u.historyKey.With(string(u.optionsKey[:])) }

// ask puts the question to the front end.
func (e *Engine) ask(ctx context.Context, u *unit) (answer *frontdv1.EditorAnswer, err error) {
	inspector, isInspector := u.frontend.(frontends.Inspector)
	file, hasFile := u.findFile(u.question.GetFile())
	if !isInspector || !hasFile && u.question.GetKind() != frontdv1.EditorQuestion_KIND_SEARCH {
		return &frontdv1.EditorAnswer{}, nil
	}
	inspection := &frontends.Inspection{Question: u.question, File: file, Unit: &u.Unit, Names: u.names}
	x, err := e.expansionToAsk(ctx, u)
	if err != nil {
		return nil, err
	}
	if x != nil {
		inspection.Expansion = x.Expansion
		inspection.ExpansionNames = x.names
	}
	err = e.runQueued(ctx, &u.provenance, timeFor(u.sourceBytes, emitSpeed), func(ctx context.Context) (err error) {
		answer, err = inspector.Inspect(ctx, inspection)
		return err
	})
	if answer == nil {
		answer = &frontdv1.EditorAnswer{}
	}
	answer.LacksExpansion = x == nil && u.question.GetKind() != frontdv1.EditorQuestion_KIND_OUTLINE
	return answer, err
}

// expansionToAsk returns the expansion that a question draws on, or nil.
func (e *Engine) expansionToAsk(ctx context.Context, u *unit) (*expansion, error) {
	last, hasLast := e.expansions.Peek(u.lastGoodKey())
	switch u.question.GetKind() {
	case frontdv1.EditorQuestion_KIND_OUTLINE:
		return nil, nil
	case frontdv1.EditorQuestion_KIND_COMPLETION, frontdv1.EditorQuestion_KIND_SIGNATURE:
		if hasLast {
			return last, nil // these come with a keystroke, and should not wait for its expansion
		}
	}
	x, err := e.expansionForEditor(ctx, u)
	if err != nil || x.Expansion != nil {
		return x, err
	}
	return last, nil
}

// findFile returns the unit's file with a source's path, or else with its digest.
func (u *unit) findFile(wanted *frontdv1.Source) (file source.FileID, found bool) {
	wantedPath := path.Clean(wanted.GetPath())
	i := slices.IndexFunc(u.paths, func(p string) bool { return path.Clean(p) == wantedPath })
	if hash := wanted.GetDigest().GetHash(); i < 0 && hash != "" {
		i = slices.Index(u.hashes, hash)
	}
	return source.FileID(max(i, 0)), i >= 0
}

// dropAbandonedTrees forgets the trees that an editor's request parsed before a newer edit cancelled it.
// Its unit is in no history, so nothing else would. A first request's trees stay, since the next needs them all.
func (e *Engine) dropAbandonedTrees(u *unit) {
	if h, _ := e.histories.Peek(u.historyKey); len(h) > 0 {
		abandoned := &version{isEditors: true}
		for _, file := range u.parsed {
			abandoned.files = append(abandoned.files, versionFile{tree: u.treeKey.With(u.hashes[file])})
		}
		e.drop(abandoned, h)
	}
}
