package edit

import (
	"slices"
	"strings"
	"unicode"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

type attributeRule = pb.RtlilBackendOptions_AttributeRule

// An attributeMap renames, changes and removes attributes, as Yosys's attrmap does. Each attribute goes through all the rules in order.
type attributeMap struct {
	meter                   *source.Meter
	forModules, forContents []*attributeRule
}

func newAttributeMap(rules []*attributeRule, meter *source.Meter) *attributeMap {
	a := &attributeMap{meter: meter}
	for _, rule := range rules {
		checkRule(rule, meter)
		if rule.GetModules() {
			a.forModules = append(a.forModules, rule)
		} else {
			a.forContents = append(a.forContents, rule)
		}
	}
	return a
}

// checkRule refuses what would be written as malformed RTLIL.
func checkRule(rule *attributeRule, meter *source.Meter) {
	if strings.ContainsFunc(rule.GetNewName(), func(c rune) bool { return c == ' ' || unicode.IsControl(c) }) {
		source.Abort(&source.Diagnostic{Message: "an attribute's new name has a blank or a control character"})
	}
	for _, bits := range []*pb.RtlilDesign_Bits{rule.GetValue().GetBits(), rule.GetNewValue().GetBits()} {
		meter.Check(source.Width, int64(bits.GetWidth()), "the value in a rule for attributes is too wide")
		if strings.Trim(bits.GetDigits(), logic.Digits) != "" {
			source.Abort(&source.Diagnostic{Message: "the value in a rule for attributes has a digit that is not one of " + logic.Digits})
		}
	}
}

func (a *attributeMap) module(m *netlist.Module) {
	if m.IsBox() {
		return
	}
	a.apply(a.forModules, &m.Attributes)
	if len(a.forContents) == 0 {
		return
	}
	changeEach(&m.Wires, func(w *netlist.Wire) { a.apply(a.forContents, &w.Attributes) })
	changeEach(&m.Memories, func(memory *netlist.Memory) { a.apply(a.forContents, &memory.Attributes) })
	changeEach(&m.Cells, func(c *netlist.Cell) { a.apply(a.forContents, &c.Attributes) })
	changeEach(&m.Processes, a.process)
}

// changeEach replaces a shared slice by a changed copy.
func changeEach[T any](items *[]T, change func(*T)) {
	*items = slices.Clone(*items)
	for i := range *items {
		change(&(*items)[i])
	}
}

func (a *attributeMap) process(p *netlist.Process) {
	a.body(&p.Root)
	changeEach(&p.Sync, func(s *netlist.Sync) {
		changeEach(&s.Writes, func(w *netlist.MemoryWrite) { a.apply(a.forContents, &w.Attributes) })
	})
}

func (a *attributeMap) body(c *netlist.Case) {
	a.apply(a.forContents, &c.Attributes)
	changeEach(&c.Switches, func(s *netlist.Switch) {
		a.apply(a.forContents, &s.Attributes)
		changeEach(&s.Cases, a.body)
	})
}

// apply replaces a list of attributes. Of two that come to have one name, the later stays.
func (a *attributeMap) apply(rules []*attributeRule, attributes *netlist.Properties) {
	var result netlist.Properties
	for _, attribute := range *attributes {
		a.meter.Spend(len(rules) + len(result))
		if mapped, kept := mapAttribute(rules, attribute); kept {
			result = slices.DeleteFunc(result, func(p netlist.Property) bool { return p.Name == mapped.Name })
			result = append(result, mapped)
		}
	}
	*attributes = result
}

func mapAttribute(rules []*attributeRule, attribute netlist.Property) (mapped netlist.Property, kept bool) {
	for _, rule := range rules {
		if !matches(rule, attribute) {
			continue
		}
		if rule.GetNewName() == "" {
			return attribute, false
		}
		attribute.Name = `\` + rule.GetNewName()
		if rule.GetNewValue() != nil {
			attribute.Value = constantOf(rule.GetNewValue())
		}
	}
	return attribute, true
}

func matches(rule *attributeRule, attribute netlist.Property) bool {
	name := strings.TrimPrefix(attribute.Name, `\`)
	hasName := name == rule.GetName() || rule.GetNameIgnoresCase() && strings.EqualFold(name, rule.GetName())
	if !hasName {
		return false
	}
	if rule.GetValue() == nil {
		return true
	}
	value, wanted := attribute.Value, constantOf(rule.GetValue())
	if rule.GetValueIgnoresCase() && value.Form == logic.String && wanted.Form == logic.String {
		return strings.EqualFold(value.Text, wanted.Text)
	}
	if value.Width() != wanted.Width() {
		return false
	}
	for i := range value.Width() {
		if value.Bit(i) != wanted.Bit(i) {
			return false
		}
	}
	return true
}

func constantOf(c *pb.RtlilDesign_Constant) logic.Constant {
	switch kind := c.GetKind().(type) {
	case *pb.RtlilDesign_Constant_Text:
		return logic.Text(kind.Text)
	case *pb.RtlilDesign_Constant_Integer:
		return logic.Int(int(kind.Integer))
	}
	return logic.Constant{Form: logic.Bits, Text: c.GetBits().GetDigits(), Number: int32(c.GetBits().GetWidth())}
}
