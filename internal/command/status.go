package command

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/report"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (inv *invocation) statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Describe the daemon and its caches",
		Long:  "Describe the daemon and its caches. If none is running, it starts none and exits with status 3.",
		Args:  cobra.NoArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = classified(func(cmd *cobra.Command, _ []string) error {
		status, err := inv.client.Status(cmd.Context())
		if err != nil {
			return err
		}
		if *asJSON {
			return printStatusJSON(inv.stdout, status)
		}
		return printStatus(inv.stdout, status)
	})
	return cmd
}

func printStatus(w io.Writer, s *frontdv1.StatusResponse) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "frontd %s (build %s), pid %d, up %v, %d requests\n",
		s.GetVersion(), s.GetBuild(), s.GetPid(), time.Duration(s.GetUptimeSeconds())*time.Second, s.GetRequests())
	load := s.GetLoad()
	fmt.Fprintf(table, "%d under way, %d jobs running, %d queued; %.0f MiB of memory\n\n",
		load.GetActive(), load.GetRunning(), load.GetQueued(), mebibytes(load.GetHeldBytes()))
	fmt.Fprintln(table, "cache\thits\tmisses\thit rate\terrors\tentries\tMiB")
	for _, c := range s.GetCaches() {
		size := "-\t-" // a shared cache does not tell
		if c.GetMaxBytes() > 0 {
			size = fmt.Sprintf("%d\t%.1f of %.0f", c.GetEntries(), mebibytes(c.GetBytes()), mebibytes(c.GetMaxBytes()))
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%s\t%d\t%s\n",
			c.GetName(), c.GetHits(), c.GetMisses(), percent(c.GetHits(), c.GetHits()+c.GetMisses()), c.GetErrors(), size)
	}

	fmt.Fprintln(table, "\nlanguage\trequests\thit rate\tmemory\tdisk\tshared\tcomputed\texpansions computed\tfiles parsed\ttook\tsaved")
	for _, u := range s.GetUsage() {
		o := u.GetOutputs()
		fmt.Fprintf(table, "%s\t%d\t%s\t%d\t%d\t%d\t%d\t%d of %d\t%d of %d\t%v\t%v\n", u.GetLanguage(), u.GetRequests(),
			percent(reused(o), u.GetRequests()), o.GetMemory()+o.GetAnotherRequest(), o.GetDisk(), o.GetSharedCache(), o.GetComputed(),
			u.GetExpansions().GetComputed(), u.GetExpansions().GetComputed()+reused(u.GetExpansions()), u.GetFilesParsed(), u.GetFiles(),
			report.Rounded(u.GetElapsed()), report.Rounded(u.GetSaved()))
	}
	if err := table.Flush(); err != nil {
		return err
	}

	const shown = 3
	for i, x := range s.GetRecent()[:min(shown, len(s.GetRecent()))] {
		if i == 0 {
			fmt.Fprintln(w, "\nrecent requests, the latest first:")
		}
		fmt.Fprintln(w, strings.Join(report.Explanation(x), "\n  "))
	}
	return nil
}

func mebibytes(bytes int64) float64 { return float64(bytes) / (1 << 20) }

func reused(o *frontdv1.Origins) int64 {
	return o.GetMemory() + o.GetAnotherRequest() + o.GetDisk() + o.GetSharedCache()
}

func rate(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }

func percent(part, whole int64) string {
	if whole == 0 {
		return "-"
	}
	return fmt.Sprintf("%.0f%%", 100*rate(part, whole))
}
