package command

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/report"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func statusCommand(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Describe the daemon and its caches",
		Long:  "Describe the daemon and its caches. If none is running, it starts none and exits with status 3.",
		Args:  cobra.NoArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		status, err := e.Client.Status(cmd.Context())
		if err != nil {
			return err
		}
		if *asJSON {
			return printStatusJSON(e.Stdout, status)
		}
		return printStatus(e.Stdout, status)
	}
	return cmd
}

func printStatus(w io.Writer, s *frontdv1.StatusResponse) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "frontd %s (build %s), pid %d, up %v, %d requests\n",
		s.GetVersion(), s.GetBuild(), s.GetPid(), time.Duration(s.GetUptimeSeconds())*time.Second, s.GetRequests())
	load := s.GetLoad()
	fmt.Fprintf(table, "%d under way, %d jobs running, %d queued; %.0f MiB of memory\n\n",
		load.GetActive(), load.GetRunning(), load.GetQueued(), mebibytes(load.GetHeldBytes()))
	printCaches(table, s.GetCaches())
	printUsage(table, s.GetUsage())
	if err := table.Flush(); err != nil {
		return err
	}
	printRecent(w, s.GetRecent())
	return nil
}

func printCaches(table io.Writer, caches []*frontdv1.CacheStatus) {
	fmt.Fprintln(table, "cache\thits\tmisses\thit rate\terrors\tentries\tMiB")
	for _, c := range caches {
		size := "-\t-" // a shared cache does not tell
		if c.GetMaxBytes() > 0 {
			size = fmt.Sprintf("%d\t%.1f of %.0f", c.GetEntries(), mebibytes(c.GetBytes()), mebibytes(c.GetMaxBytes()))
		}
		hitRate := percent(c.GetHits(), c.GetHits()+c.GetMisses())
		fmt.Fprintf(table, "%s\t%d\t%d\t%s\t%d\t%s\n", c.GetName(), c.GetHits(), c.GetMisses(), hitRate, c.GetErrors(), size)
	}
}

func printUsage(table io.Writer, languages []*frontdv1.Usage) {
	fmt.Fprintln(table, "\nlanguage\trequests\thit rate\tmemory\tdisk\tshared\tcomputed\texpansions computed\tfiles parsed\ttook\tsaved")
	for _, u := range languages {
		outputs := u.GetOutputs()
		fromMemory := outputs.GetMemory() + outputs.GetAnotherRequest()
		expanded := u.GetExpansions().GetComputed()
		fmt.Fprintf(table, "%s\t%d\t%s\t", u.GetLanguage(), u.GetRequests(), percent(reused(outputs), u.GetRequests()))
		fmt.Fprintf(table, "%d\t%d\t%d\t%d\t", fromMemory, outputs.GetDisk(), outputs.GetSharedCache(), outputs.GetComputed())
		fmt.Fprintf(table, "%d of %d\t", expanded, expanded+reused(u.GetExpansions()))
		fmt.Fprintf(table, "%d of %d\t", u.GetFilesParsed(), u.GetFiles())
		fmt.Fprintf(table, "%v\t%v\n", report.Rounded(u.GetElapsed()), report.Rounded(u.GetSaved()))
	}
}

func printRecent(w io.Writer, recent []*frontdv1.Explanation) {
	const shown = 3
	if len(recent) == 0 {
		return
	}
	fmt.Fprintln(w, "\nrecent requests, the latest first:")
	for _, x := range recent[:min(shown, len(recent))] {
		fmt.Fprintln(w, strings.Join(report.Explanation(x), "\n  "))
	}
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
