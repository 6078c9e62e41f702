// Package protoflag makes command-line flags from the fields of a message that have the (frontd.v1.flag) option.
package protoflag

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Add defines flags that set the message's fields. A repeated field's flag may be repeated.
func Add(flags *pflag.FlagSet, message proto.Message) {
	fields := message.ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		spelling := flagOf(field)
		if spelling == nil {
			continue
		}
		v := value{message: message.ProtoReflect(), field: field}
		flag := flags.VarPF(v, spelling.GetName(), spelling.GetShorthand(), spelling.GetUsage())
		if field.Kind() == protoreflect.BoolKind {
			flag.NoOptDefVal = "true"
		}
	}
}

// FirstSet returns the flag of the first field that has a value, or "".
func FirstSet(message proto.Message) string {
	fields := message.ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		if flag := flagOf(field); flag != nil && message.ProtoReflect().Has(field) {
			return "--" + flag.GetName()
		}
	}
	return ""
}

func flagOf(field protoreflect.FieldDescriptor) *frontdv1.Flag {
	flag, _ := proto.GetExtension(field.Options(), frontdv1.E_Flag).(*frontdv1.Flag)
	return flag
}

type value struct {
	message protoreflect.Message
	field   protoreflect.FieldDescriptor
}

// String is only ever asked for the default, and a field has none to show.
func (value) String() string { return "" }
func (v value) Type() string { return v.field.Kind().String() }

func (v value) Set(text string) error {
	parsed, err := v.parse(text)
	if err != nil {
		return err
	}
	if v.field.IsList() {
		v.message.Mutable(v.field).List().Append(parsed)
	} else {
		v.message.Set(v.field, parsed)
	}
	return nil
}

func (v value) parse(text string) (parsed protoreflect.Value, err error) {
	switch v.field.Kind() {
	case protoreflect.BoolKind:
		b, err := strconv.ParseBool(text)
		if err != nil {
			return parsed, errors.New("it must be true or false")
		}
		return protoreflect.ValueOfBool(b), nil
	case protoreflect.Uint64Kind:
		n, err := strconv.ParseUint(text, 0, 64)
		if err != nil {
			return parsed, errors.New("it must be a whole number")
		}
		return protoreflect.ValueOfUint64(n), nil
	case protoreflect.StringKind:
		if !utf8.ValidString(text) {
			return parsed, errors.New("it must be UTF-8")
		}
		return protoreflect.ValueOfString(text), nil
	case protoreflect.MessageKind:
		// The client reads the file.
		source := &frontdv1.Source{Path: text}
		return protoreflect.ValueOfMessage(source.ProtoReflect()), nil
	default:
		return parsed, fmt.Errorf("a field of kind %v cannot be a flag", v.field.Kind())
	}
}
