package command

import (
	"encoding/json"
	"io"

	"google.golang.org/protobuf/encoding/protojson"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// These stand in for protobuf's own JSON, which would print the counts as strings.
type (
	statusJSON struct {
		PID           int32                `json:"pid"`
		Version       string               `json:"version"`
		Build         string               `json:"build"`
		UptimeSeconds int64                `json:"uptime_seconds"`
		Requests      int64                `json:"requests"`
		Load          loadJSON             `json:"load"`
		Caches        map[string]cacheJSON `json:"caches"`
		Languages     map[string]usageJSON `json:"languages"`
		Recent        []json.RawMessage    `json:"recent"`
	}
	loadJSON struct {
		Active     int64 `json:"active"`
		Failed     int64 `json:"failed"`
		Running    int64 `json:"running"`
		Queued     int64 `json:"queued"`
		Restarts   int64 `json:"restarts"`
		LiveBytes  int64 `json:"live_bytes"`
		HeldBytes  int64 `json:"held_bytes"`
		Goroutines int64 `json:"goroutines"`
	}
	cacheJSON struct {
		Hits          int64 `json:"hits"`
		Misses        int64 `json:"misses"`
		Entries       int64 `json:"entries"`
		Bytes         int64 `json:"bytes"`
		MaxBytes      int64 `json:"max_bytes"`
		Errors        int64 `json:"errors"`
		PendingWrites int64 `json:"pending_writes"`
	}
	usageJSON struct {
		Requests      int64       `json:"requests"`
		HitRate       float64     `json:"hit_rate"`
		Files         int64       `json:"files"`
		FilesParsed   int64       `json:"files_parsed"`
		Expansions    originsJSON `json:"expansions"`
		Outputs       originsJSON `json:"outputs"`
		Seconds       float64     `json:"seconds"`
		QueuedSeconds float64     `json:"queued_seconds"`
		SavedSeconds  float64     `json:"saved_seconds"`
	}
	originsJSON struct {
		Computed       int64 `json:"computed"`
		Memory         int64 `json:"memory"`
		Disk           int64 `json:"disk"`
		SharedCache    int64 `json:"shared_cache"`
		AnotherRequest int64 `json:"another_request"`
	}
)

func printStatusJSON(w io.Writer, s *frontdv1.StatusResponse) error {
	out := statusJSON{
		PID:           s.GetPid(),
		Version:       s.GetVersion(),
		Build:         s.GetBuild(),
		UptimeSeconds: s.GetUptimeSeconds(),
		Requests:      s.GetRequests(),
		Load:          newLoadJSON(s.GetLoad()),
		Caches:        map[string]cacheJSON{},
		Languages:     map[string]usageJSON{},
		Recent:        []json.RawMessage{},
	}
	for _, c := range s.GetCaches() {
		out.Caches[c.GetName()] = newCacheJSON(c)
	}
	for _, u := range s.GetUsage() {
		out.Languages[u.GetLanguage()] = newUsageJSON(u)
	}
	for _, x := range s.GetRecent() {
		encoded, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(x)
		if err != nil {
			return err
		}
		out.Recent = append(out.Recent, encoded)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

func newLoadJSON(l *frontdv1.Load) loadJSON {
	return loadJSON{
		Active:     l.GetActive(),
		Failed:     l.GetFailed(),
		Running:    l.GetRunning(),
		Queued:     l.GetQueued(),
		Restarts:   l.GetRestarts(),
		LiveBytes:  l.GetLiveBytes(),
		HeldBytes:  l.GetHeldBytes(),
		Goroutines: l.GetGoroutines(),
	}
}

func newCacheJSON(c *frontdv1.CacheStatus) cacheJSON {
	return cacheJSON{
		Hits:          c.GetHits(),
		Misses:        c.GetMisses(),
		Entries:       c.GetEntries(),
		Bytes:         c.GetBytes(),
		MaxBytes:      c.GetMaxBytes(),
		Errors:        c.GetErrors(),
		PendingWrites: c.GetPendingWrites(),
	}
}

func newUsageJSON(u *frontdv1.Usage) usageJSON {
	return usageJSON{
		Requests:      u.GetRequests(),
		HitRate:       rate(reused(u.GetOutputs()), u.GetRequests()),
		Files:         u.GetFiles(),
		FilesParsed:   u.GetFilesParsed(),
		Expansions:    newOriginsJSON(u.GetExpansions()),
		Outputs:       newOriginsJSON(u.GetOutputs()),
		Seconds:       u.GetElapsed().AsDuration().Seconds(),
		QueuedSeconds: u.GetQueued().AsDuration().Seconds(),
		SavedSeconds:  u.GetSaved().AsDuration().Seconds(),
	}
}

func newOriginsJSON(o *frontdv1.Origins) originsJSON {
	return originsJSON{
		Computed:       o.GetComputed(),
		Memory:         o.GetMemory(),
		Disk:           o.GetDisk(),
		SharedCache:    o.GetSharedCache(),
		AnotherRequest: o.GetAnotherRequest(),
	}
}
