package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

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
	fmt.Fprintf(table, "frontd %s (build %s), pid %d, up %v, %d requests\n\n",
		s.GetVersion(), s.GetBuild(), s.GetPid(), time.Duration(s.GetUptimeSeconds())*time.Second, s.GetRequests())
	fmt.Fprintln(table, "cache\thits\tmisses\tentries\tMiB")
	for _, c := range s.GetCaches() {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%.1f of %.0f\n",
			c.GetName(), c.GetHits(), c.GetMisses(), c.GetEntries(), float64(c.GetBytes())/(1<<20), float64(c.GetMaxBytes())/(1<<20))
	}
	return table.Flush()
}

// These stand in for protobuf's own JSON, which would print the counts as strings.
type (
	statusJSON struct {
		PID           int32                `json:"pid"`
		Version       string               `json:"version"`
		Build         string               `json:"build"`
		UptimeSeconds int64                `json:"uptime_seconds"`
		Requests      int64                `json:"requests"`
		Caches        map[string]cacheJSON `json:"caches"`
	}
	cacheJSON struct {
		Hits     int64 `json:"hits"`
		Misses   int64 `json:"misses"`
		Entries  int64 `json:"entries"`
		Bytes    int64 `json:"bytes"`
		MaxBytes int64 `json:"max_bytes"`
	}
)

func printStatusJSON(w io.Writer, s *frontdv1.StatusResponse) error {
	out := statusJSON{s.GetPid(), s.GetVersion(), s.GetBuild(), s.GetUptimeSeconds(), s.GetRequests(), map[string]cacheJSON{}}
	for _, c := range s.GetCaches() {
		out.Caches[c.GetName()] = cacheJSON{c.GetHits(), c.GetMisses(), c.GetEntries(), c.GetBytes(), c.GetMaxBytes()}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}
