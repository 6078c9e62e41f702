package syntax

// SalvagedRules returns a class's rules for an editor. Among them is a rough one for each
// that has a syntax error: it has its name, and one alternative with the names that follow.
func (f *File) SalvagedRules(c *Class) (rules []*Rule) {
	from := c.headEnd()
	salvageTo := func(to uint32) {
		if len(f.Problems) > 0 && from < to {
			rules = append(rules, f.roughRules(from, to)...)
		}
	}
	for _, rule := range c.Rules {
		salvageTo(rule.Start)
		rules = append(rules, rule)
		from = rule.End
	}
	salvageTo(c.End)
	return rules
}

// headEnd returns an offset that is past the names before a class's first rule.
func (c *Class) headEnd() uint32 {
	end := max(c.Start, c.Name.End, c.Extends.End)
	for _, o := range c.Options {
		end = max(end, o.Value.End)
	}
	for _, t := range c.Tokens {
		end = max(end, t.End)
	}
	return end
}

// roughRules takes each stretch of text that ends in a semicolon, and has a colon, for a rule.
func (f *File) roughRules(from, to uint32) (rules []*Rule) {
	s := scanner{text: f.Text.String()[:to], at: int(from)}
	var name Token
	var rule *Rule
	for t := s.next(); t.Kind != End; t = s.next() {
		switch {
		case t.Kind == Semicolon:
			name = Token{}
			rule = nil
		case rule != nil:
			rule.End = t.End
			rule.Alts[0].Elements = append(rule.Alts[0].Elements, &Element{Token: t, Details: &Details{}})
		case t.Kind == Colon && name.Present():
			rule = &Rule{Name: name, Span: name.Span, Block: Block{Alts: make([]Alt, 1)}}
			rules = append(rules, rule)
		case isName(t) && !name.Present():
			name = t
		}
	}
	return rules
}
