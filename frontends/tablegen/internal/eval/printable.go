package eval

import (
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// CheckPrintable refuses records that are sure to print past the limits,
// before any memory is spent on them. Values share their parts, so a small store can print without end.
func (r *Result) CheckPrintable() error {
	estimator := r.NewSizeEstimator()
	total := int64(0)
	check := func(record *value.Record, parameters []value.Parameter) error {
		size := estimator.Record(record, parameters)
		total += size
		switch {
		case estimator.TooDeep:
			return r.Unprintable(record, source.Recursion)
		case size > int64(r.MaxRecordBytes()):
			return r.Unprintable(record, source.OutputBytes)
		case total > r.Limits().Max(source.OutputBytes):
			return r.Limits().OutputTooLarge()
		}
		return nil
	}
	for _, class := range r.Classes() {
		if err := check(&class.Record, class.Parameters); err != nil {
			return err
		}
	}
	for _, def := range r.Defs() {
		if err := check(r.Def(def), nil); err != nil {
			return err
		}
	}
	return nil
}

// MaxRecordBytes bounds the printed form of one record. It is well below the
// limit on all the output, so that a runaway value is refused quickly.
func (r *Result) MaxRecordBytes() int { return int(r.Limits().Max(source.OutputBytes) / 16) }

// Unprintable returns the error for a record whose printing went past a limit. Nil stands for a value outside any record.
func (r *Result) Unprintable(record *value.Record, limit source.Limit) *source.Diagnostic {
	what := "a value"
	at := source.Position{}
	if record != nil {
		start, _ := r.Span(r.Definition(record))
		what = "'" + r.NameOf(record) + "'"
		at = start.Position()
	}
	if limit == source.OutputBytes {
		what += " alone takes over a sixteenth of the output allowed"
	} else {
		what += " is nested too deeply to print"
	}
	return &source.Diagnostic{At: at, Message: r.Limits().Exceeded(limit, what)}
}
