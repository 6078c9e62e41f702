// Package attached finds the files that travel inside a message, such as a template among a backend's options.
package attached

import (
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Files returns the Sources that are set in the message's own fields, in the order of declaration. The message may be nil.
func Files(message proto.Message) (files []*frontdv1.Source) {
	if message == nil {
		return nil
	}
	m := message.ProtoReflect()
	source := (*frontdv1.Source)(nil).ProtoReflect().Descriptor()
	fields := m.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		if field.Message() != source || !m.Has(field) {
			continue
		}
		if !field.IsList() {
			files = append(files, asSource(m.Get(field)))
			continue
		}
		list := m.Get(field).List()
		for n := range list.Len() {
			files = append(files, asSource(list.Get(n)))
		}
	}
	return files
}

func asSource(value protoreflect.Value) *frontdv1.Source {
	return value.Message().Interface().(*frontdv1.Source)
}
