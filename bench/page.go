package main

import (
	"fmt"
	"maps"
	"os"
	"strings"
)

// updatePage replaces what lies between a table's markers. Rows that were not measured keep their figures,
// and a row that has failed is taken out.
func updatePage(path string, t table, rows []row, measured cellsByRow) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, old, after, err := cutAtMarkers(string(page), t.name)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	cells := parseRows(old, len(t.columns))
	maps.Copy(cells, measured)
	return os.WriteFile(path, []byte(before+t.render(rows, cells)+after), 0o666)
}

// cutAtMarkers parts a page in three. The markers stay with the text before and after the table.
func cutAtMarkers(page, name string) (before, table, after string, err error) {
	start := fmt.Sprintf("<!-- bench: %s -->\n\n", name)
	end := fmt.Sprintf("\n<!-- end of %s -->\n", name)
	before, rest, hasStart := strings.Cut(page, start)
	table, after, hasEnd := strings.Cut(rest, end)
	if !hasStart || !hasEnd {
		return "", "", "", fmt.Errorf("the markers %q and %q are missing", start, end)
	}
	return before + start, table, end + after, nil
}

// parseRows reads back what render has written, for a table with so many columns after the first.
func parseRows(text string, columns int) cellsByRow {
	rows := cellsByRow{}
	for line := range strings.Lines(text) {
		cells := strings.Split(strings.Trim(line, "| \n"), " | ")
		if len(cells) == 1+columns {
			rows[cells[0]] = cells[1:]
		}
	}
	return rows
}
