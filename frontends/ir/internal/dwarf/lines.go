package dwarf

// A Row says that a function's code from an offset on comes from a line of the source.
type Row struct{ Offset, Line uint32 }
