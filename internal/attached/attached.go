// Package attached finds the files that travel inside a message, such as a template among a backend's options.
package attached

import (
	"google.golang.org/protobuf/proto"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Files returns the Sources that are set in the message's own fields, in the order of declaration. The message may be nil.
func Files(message proto.Message) (files []*frontdv1.Source) {
	if message == nil {
		return nil
	}
	m := message.ProtoReflect()
	fields := m.Descriptor().Fields()
	for i := range fields.Len() {
		switch field := fields.Get(i); {
		case field.Message() != (*frontdv1.Source)(nil).ProtoReflect().Descriptor() || !m.Has(field):
		case field.IsList():
			for list, n := m.Get(field).List(), 0; n < list.Len(); n++ {
				files = append(files, list.Get(n).Message().Interface().(*frontdv1.Source))
			}
		default:
			files = append(files, m.Get(field).Message().Interface().(*frontdv1.Source))
		}
	}
	return files
}
