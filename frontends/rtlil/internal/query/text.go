package query

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Text lays a report out for people.
func Text(report *pb.RtlilReport) []byte {
	var out bytes.Buffer
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for _, m := range report.GetHierarchy() {
		fmt.Fprint(w, "module ", m.GetName())
		switch {
		case m.GetName() == report.GetTop():
			fmt.Fprint(w, " (top)")
		case m.GetBlackBox():
			fmt.Fprint(w, " (black box)")
		}
		fmt.Fprintln(w)
		for _, instance := range m.GetInstances() {
			fmt.Fprintf(w, "  %s\t%s", instance.GetName(), instance.GetModule())
			if instance.GetUndeclared() {
				fmt.Fprint(w, " (undeclared)")
			}
			fmt.Fprintln(w)
		}
	}
	for _, s := range report.GetStatistics() {
		statistics(w, "in "+s.GetModule(), s)
	}
	if total := report.GetTotal(); total != nil {
		statistics(w, "in "+total.GetModule()+" and all under it", total)
	}
	for _, port := range report.GetPorts() {
		sign := ""
		if port.GetSigned() {
			sign = "signed"
		}
		fmt.Fprintf(w, "%s\t%s\t%d\t%s\n", port.GetDirection(), port.GetName(), port.GetWidth(), sign)
	}
	if signal := report.GetSignal(); signal != nil {
		endpoints(w, "drivers of "+signal.GetName(), signal.GetDrivers())
		endpoints(w, "loads of "+signal.GetName(), signal.GetLoads())
	}
	_ = w.Flush() // a buffer does not fail
	return out.Bytes()
}

func statistics(w io.Writer, title string, s *pb.RtlilReport_Statistics) {
	fmt.Fprintf(w, "%s:\n  wires\t%.0f\n  wire bits\t%.0f\n  memories\t%.0f\n  memory bits\t%.0f\n  cells\t%.0f\n",
		title, s.GetWires(), s.GetWireBits(), s.GetMemories(), s.GetMemoryBits(), s.GetCells())
	for _, cellType := range slices.Sorted(maps.Keys(s.GetCellTypes())) {
		fmt.Fprintf(w, "    %s\t%.0f\n", cellType, s.GetCellTypes()[cellType])
	}
}

func endpoints(w io.Writer, title string, all []*pb.RtlilReport_Endpoint) {
	fmt.Fprintf(w, "%s:\n", title)
	for _, e := range all {
		fmt.Fprintf(w, "  [%s]\t", ranges(e.GetBits()))
		switch {
		case e.GetConstant() != "":
			fmt.Fprintf(w, "constant %s\n", e.GetConstant())
		case e.GetCell() == "":
			fmt.Fprintf(w, "port %s\n", e.GetPort())
		default:
			fmt.Fprintf(w, "%s of %s %s\n", e.GetPort(), e.GetType(), e.GetCell())
		}
	}
}

// ranges writes sorted indices as "7:4, 0".
func ranges(bits []int32) string {
	var parts []string
	for high := len(bits) - 1; high >= 0; {
		low := high
		for low > 0 && bits[low-1] == bits[low]-1 {
			low--
		}
		if low == high {
			parts = append(parts, fmt.Sprint(bits[low]))
		} else {
			parts = append(parts, fmt.Sprintf("%d:%d", bits[high], bits[low]))
		}
		high = low - 1
	}
	return strings.Join(parts, ", ")
}
