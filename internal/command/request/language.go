package request

import (
	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/protoflag"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// LanguageFlags are the flags that come from one message of each language, such as its options.
type LanguageFlags struct {
	languages []*frontdv1.Language
	messages  []proto.Message // nil for a language that has none
}

// AddLanguageFlags defines the flags of the message that typeName names for each language.
func AddLanguageFlags(flags *pflag.FlagSet, languages []*frontdv1.Language, typeName func(*frontdv1.Language) string) LanguageFlags {
	f := LanguageFlags{languages: languages, messages: make([]proto.Message, len(languages))}
	for i, language := range languages {
		// The front end is linked into this binary, and so is any message that it names.
		name := protoreflect.FullName(typeName(language))
		messageType, err := protoregistry.GlobalTypes.FindMessageByName(name)
		if err != nil {
			continue
		}
		f.messages[i] = messageType.New().Interface()
		protoflag.Add(flags, f.messages[i])
	}
	return f
}

// Message returns one language's message, and fails if another's flag was given.
func (f LanguageFlags) Message(language string) (proto.Message, error) {
	var own proto.Message
	for i, message := range f.messages {
		owner := f.languages[i].GetName()
		if owner == language {
			own = message
			continue
		}
		if message == nil {
			continue
		}
		if flag := protoflag.FirstSet(message); flag != "" {
			return nil, exit.Usagef("%s is for %s, not for %s", flag, owner, language)
		}
	}
	return own, nil
}
