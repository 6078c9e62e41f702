package engine

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A provenance is how a request came by its result. A computation writes to
// that of the request that began it, which reads it once the computation is done.
type provenance struct {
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
		x.Changes = slices.Concat(
			u.changedFiles(previous),
			changedFlags(previous.options, u.options),
			changedFlags(previous.limits, u.requestedLimits))
	}
	if previous.outputKindKey != u.outputKindKey {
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
			old = previous.files[i]
			existed = true
		} else {
			delete(unmatched, name)
		}
		if existed && old.hash == u.hashes[i] {
			continue
		}
		switch {
		case !existed:
			add(frontdv1.Change_KIND_FILE_ADDED, u.paths[i])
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
		changes = append(changes, &frontdv1.Change{Kind: frontdv1.Change_KIND_OPTION, Subject: flagName(field)})
	}
	return changes
}

// flagName returns the command-line flag that sets a field, or else the field's name.
func flagName(field protoreflect.FieldDescriptor) string {
	flag, _ := proto.GetExtension(field.Options(), frontdv1.E_Flag).(*frontdv1.Flag)
	switch {
	case flag == nil:
		return string(field.Name())
	case flag.GetShorthand() != "":
		return "-" + flag.GetShorthand()
	default:
		return "--" + flag.GetName()
	}
}
