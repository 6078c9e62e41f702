package native

import "fmt"

// A Mode says what a result is kept under, and so which edits make the tool run again.
type Mode int

const (
	// ByRecords runs the tool again when any record changes.
	ByRecords Mode = iota
	// BySources runs it again after any edit, for a tool that sees more in the sources than frontd can tell.
	BySources
	// ByReads runs it again only when a record changes that its backend can read.
	ByReads
)

var modeNames = [...]string{ByRecords: "records", BySources: "sources", ByReads: "reads"}

func (m Mode) String() string { return modeNames[m] }

// ParseMode returns the mode that has a name.
func ParseMode(name string) (Mode, error) {
	for mode, modeName := range modeNames {
		if name == modeName {
			return Mode(mode), nil
		}
	}
	return 0, fmt.Errorf("%q is not reads, records or sources", name)
}
