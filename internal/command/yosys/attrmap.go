package yosys

import (
	"context"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	pb "github.com/frontd/frontd/proto/frontd/v1"
)

type attributeRule = pb.RtlilBackendOptions_AttributeRule

func attrmap(a *arguments) action {
	var rules []*attributeRule
	var modules bool
	a.parse(options{
		"-modattr": set(&modules),
		"-tocase":  func() { rules = append(rules, a.caseRule()) },
		"-rename":  func() { rules = append(rules, a.renameRule()) },
		"-map":     func() { rules = append(rules, a.mapRule(false)) },
		"-imap":    func() { rules = append(rules, a.mapRule(true)) },
		"-remove":  func() { rules = append(rules, a.removeRule()) },
	})
	for _, rule := range rules {
		rule.Modules = modules
	}
	return func(ctx context.Context, d *design) error {
		if err := d.advance(ctx, mapping); err != nil {
			return err
		}
		d.edits.AttributeRules = append(d.edits.AttributeRules, rules...)
		return nil
	}
}

func (a *arguments) caseRule() *attributeRule {
	name := a.attributeName(a.value())
	return &attributeRule{Name: name, NameIgnoresCase: true, NewName: name}
}

func (a *arguments) renameRule() *attributeRule {
	rule := &attributeRule{Name: a.attributeName(a.value())}
	rule.NewName = a.attributeName(a.value())
	return rule
}

func (a *arguments) mapRule(ignoresCase bool) *attributeRule {
	rule := &attributeRule{ValueIgnoresCase: ignoresCase}
	name, value, _ := strings.Cut(a.value(), "=")
	rule.Name = a.attributeName(name)
	rule.Value = a.constant(value)
	name, value, _ = strings.Cut(a.value(), "=")
	rule.NewName = a.attributeName(name)
	rule.NewValue = a.constant(value)
	return rule
}

func (a *arguments) removeRule() *attributeRule {
	name, value, hasValue := strings.Cut(a.value(), "=")
	rule := &attributeRule{Name: a.attributeName(name)}
	if hasValue {
		rule.Value = a.constant(value)
	}
	return rule
}

func (a *arguments) attributeName(text string) string {
	name := strings.TrimPrefix(text, `\`)
	if name == "" {
		a.fail(fmt.Errorf("%s needs an attribute's name", a.option))
	}
	return name
}

// constant reads a string in quotes, a number, or a sized one such as 4'b0101. An empty text has no bits.
func (a *arguments) constant(text string) *pb.RtlilDesign_Constant {
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return &pb.RtlilDesign_Constant{Kind: &pb.RtlilDesign_Constant_Text{Text: text[1 : len(text)-1]}}
	}
	if n, err := strconv.ParseUint(text, 10, 31); err == nil {
		return &pb.RtlilDesign_Constant{Kind: &pb.RtlilDesign_Constant_Integer{Integer: int32(n)}}
	}
	bits, ok := sizedNumber(text)
	if !ok && text != "" {
		a.fail(unsupported("values like %.80s in the command %s", text, a.command))
	}
	return &pb.RtlilDesign_Constant{Kind: &pb.RtlilDesign_Constant_Bits{Bits: bits}}
}

func sizedNumber(text string) (bits *pb.RtlilDesign_Bits, ok bool) {
	bits = &pb.RtlilDesign_Bits{}
	size, number, _ := strings.Cut(text, "'")
	width, err := strconv.ParseUint(size, 10, 16)
	if err != nil || len(number) < 2 {
		return bits, false
	}
	base, known := map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}[number[0]]
	if !known {
		return bits, false
	}
	value, ok := new(big.Int).SetString(number[1:], base)
	if !ok || value.Sign() < 0 {
		return bits, false
	}
	return &pb.RtlilDesign_Bits{Width: uint32(width), Digits: value.Text(2)}, true
}
