package syntax

import "iter"

// Lines yields each statement of a function's body, however many of them are Broken. It reuses the Statement.
func (r *Reader) Lines(d *Declaration) iter.Seq[*Statement] {
	return func(yield func(*Statement) bool) {
		r.Open(d, &r.ignored)
		for r.readLine() {
			if !yield(&r.Statement) {
				return
			}
		}
	}
}
