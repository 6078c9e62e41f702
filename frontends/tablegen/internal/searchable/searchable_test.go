package searchable_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/searchable"
)

// table has what the backend reads of SearchableTable.td, and a table that is keyed by Code.
const table = `class GenericEnum; class SearchIndex; class SearchableTable;
	class Row<bits<4> c, string n> { bits<4> Code = c; string Name = n; }
	class GenericTable {
		string FilterClass = "Row"; string FilterClassField; string CppTypeName = "Row"; list<string> Fields = ["Name", "Code"];
		list<string> PrimaryKey = ["Code"]; string PrimaryKeyName = "find"; bit PrimaryKeyEarlyOut = 0; bit PrimaryKeyReturnRange = 0;
	}
	def Rows : GenericTable;
`

func TestConsecutiveKeysAreIndexedAndOthersSearched(t *testing.T) {
	for code, lookup := range map[int]string{3: "size_t Idx = Code - 0x2;", 4: "std::lower_bound("} {
		text := table + fmt.Sprintf(`def a : Row<%d, "a">; def b : Row<2, "b">;`, code)
		got, err := evaltest.Print(t, text, searchable.Print)
		rows := fmt.Sprintf("  { \"b\", 0x2 }, // 0\n  { \"a\", 0x%d }, // 1\n", code)
		if err != nil || !strings.Contains(got, rows) || !strings.Contains(got, lookup) {
			t.Errorf("want %q and %q, got %v and:\n%s", rows, lookup, err, got)
		}
	}
}
