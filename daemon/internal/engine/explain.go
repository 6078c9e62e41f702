package engine

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An account is how a request came by its result. A computation writes to
// the account of the request that began it, which reads it once that is done.
type account struct {
	started           time.Time
	parsed            []source.FileID
	expansion, output frontdv1.Origin
	notes             []source.Diagnostic
	queued, saved     time.Duration
}

func (u *unit) explain() *frontdv1.Explanation {
	previous := u.previous
	x := &frontdv1.Explanation{
		Verb:       string(u.verb),
		Language:   u.language,
		Inputs:     slices.Clone(u.paths[:u.Inputs]),
		Files:      int32(len(u.paths)),
		Expansion:  u.expansion,
		Output:     u.output,
		SeenBefore: previous != nil,
		Notes:      diagnostics(u.notes, u.path),
		Elapsed:    durationpb.New(time.Since(u.started)),
		Queued:     durationpb.New(u.queued),
		Saved:      durationpb.New(u.saved),
	}
	for _, file := range u.parsed {
		x.Parsed = append(x.Parsed, u.paths[file])
	}
	if previous == nil {
		return x
	}
	if previous.key != u.key {
		x.Changes = slices.Concat(u.changedFiles(previous), changedFlags(previous.options, u.options), changedFlags(previous.limits, u.askedLimits))
	}
	if previous.asked != u.asked {
		x.Changes = append(x.Changes, &frontdv1.Change{Kind: frontdv1.Change_KIND_OUTPUT, Subject: u.outputName()})
	}
	return x
}

// changedFiles matches inputs by their place, and includes by the name that the source gives them.
func (u *unit) changedFiles(previous *version) (changes []*frontdv1.Change) {
	add := func(kind frontdv1.Change_Kind, path string) {
		changes = append(changes, &frontdv1.Change{Kind: kind, Subject: path})
	}
	unmatched := map[string]versionFile{}
	for _, file := range previous.files[u.Inputs:] {
		unmatched[file.name] = file
	}
	for i, name := range u.names {
		old, existed := unmatched[name]
		if i < u.Inputs {
			old, existed = previous.files[i], true
		} else {
			delete(unmatched, name)
		}
		switch {
		case !existed:
			add(frontdv1.Change_KIND_FILE_ADDED, u.paths[i])
		case old.hash == u.hashes[i]:
		case old.path == u.paths[i]:
			add(frontdv1.Change_KIND_FILE_EDITED, u.paths[i])
		default:
			add(frontdv1.Change_KIND_FILE_ADDED, u.paths[i])
			add(frontdv1.Change_KIND_FILE_REMOVED, old.path)
		}
	}
	for _, file := range previous.files[u.Inputs:] {
		if _, gone := unmatched[file.name]; gone {
			add(frontdv1.Change_KIND_FILE_REMOVED, file.path)
		}
	}
	return changes
}

// changedFlags compares two messages of one type.
func changedFlags(before, after proto.Message) (changes []*frontdv1.Change) {
	fields := after.ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		if before.ProtoReflect().Get(field).Equal(after.ProtoReflect().Get(field)) {
			continue
		}
		name := string(field.Name())
		if flag, _ := proto.GetExtension(field.Options(), frontdv1.E_Flag).(*frontdv1.Flag); flag.GetShorthand() != "" {
			name = "-" + flag.GetShorthand()
		} else if flag != nil {
			name = "--" + flag.GetName()
		}
		changes = append(changes, &frontdv1.Change{Kind: frontdv1.Change_KIND_OPTION, Subject: name})
	}
	return changes
}
