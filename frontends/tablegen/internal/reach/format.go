package reach

import (
	"cmp"
	"slices"
	"strings"
)

// addFormatted adds each def whose name one of the waiting formats can make.
func (s *set) addFormatted() {
	var byFirstByte [256][]format
	for _, f := range s.formats {
		for _, first := range []byte(cmp.Or(f.before[:min(len(f.before), 1)], f.digits)) {
			byFirstByte[first] = append(byFirstByte[first], f)
		}
	}
	s.formats = nil
	for _, def := range s.Defs() {
		name := s.Def(def).Name.Name()
		text := s.Text(name)
		if text == "" {
			continue
		}
		formats := byFirstByte[text[0]]
		s.Spend(1 + len(formats)/8)
		if slices.ContainsFunc(formats, func(f format) bool { return f.makes(text) }) {
			s.addByName(name)
		}
	}
}

// A format is a string such as "R%uD", which makes a name of a number.
type format struct{ before, after, digits string }

const decimalDigits = "0123456789"

func parseFormat(text string) (f format, ok bool) {
	before, verb, _ := strings.Cut(text, "%")
	verb = strings.TrimLeft(verb, decimalDigits+".l")
	if verb == "" || !strings.ContainsAny(verb[:1], "udioxX") {
		return f, false
	}
	f = format{before: before, after: verb[1:], digits: decimalDigits}
	if strings.EqualFold(verb[:1], "x") {
		f.digits += "abcdefABCDEF"
	}
	return f, true
}

func (f format) makes(name string) bool {
	rest, starts := strings.CutPrefix(name, f.before)
	number, ends := strings.CutSuffix(rest, f.after)
	return starts && ends && number != "" && strings.Trim(number, f.digits) == ""
}
