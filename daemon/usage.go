package daemon

import (
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A usageLog sums the explanations of requests by language, and keeps the last few.
type usageLog struct {
	mu     sync.Mutex
	usage  []*frontdv1.Usage
	recent []*frontdv1.Explanation // the latest first
}

const recentRequests = 10

func newUsageLog(languages []*frontdv1.Language) *usageLog {
	l := &usageLog{}
	for _, language := range languages {
		u := &frontdv1.Usage{Language: language.GetName(), Expansions: &frontdv1.Origins{}, Outputs: &frontdv1.Origins{}}
		for within := time.Millisecond; within < 2*time.Minute; within *= 4 {
			u.Latency = append(u.Latency, &frontdv1.Usage_Bucket{Within: durationpb.New(within)})
		}
		l.usage = append(l.usage, u)
	}
	return l
}

func (l *usageLog) add(x *frontdv1.Explanation) {
	l.mu.Lock()
	defer l.mu.Unlock()
	kept := min(len(l.recent), recentRequests-1)
	l.recent = slices.Insert(l.recent[:kept], 0, x)

	language := slices.IndexFunc(l.usage, func(u *frontdv1.Usage) bool { return u.GetLanguage() == x.GetLanguage() })
	u := l.usage[language]
	u.Requests++
	u.Files += int64(x.GetFiles())
	u.FilesParsed += int64(len(x.GetParsed()))
	count(u.GetExpansions(), x.GetExpansion())
	count(u.GetOutputs(), x.GetOutput())
	for _, bucket := range u.GetLatency() {
		if x.GetElapsed().AsDuration() <= bucket.GetWithin().AsDuration() {
			bucket.Requests++
		}
	}
	u.Elapsed = sum(u.GetElapsed(), x.GetElapsed())
	u.Queued = sum(u.GetQueued(), x.GetQueued())
	u.Saved = sum(u.GetSaved(), x.GetSaved())
}

func sum(a, b *durationpb.Duration) *durationpb.Duration {
	return durationpb.New(a.AsDuration() + b.AsDuration())
}

func count(origins *frontdv1.Origins, origin frontdv1.Origin) {
	switch origin {
	case frontdv1.Origin_ORIGIN_COMPUTED:
		origins.Computed++
	case frontdv1.Origin_ORIGIN_MEMORY:
		origins.Memory++
	case frontdv1.Origin_ORIGIN_DISK:
		origins.Disk++
	case frontdv1.Origin_ORIGIN_SHARED_CACHE:
		origins.SharedCache++
	case frontdv1.Origin_ORIGIN_ANOTHER_REQUEST:
		origins.AnotherRequest++
	}
}

func (l *usageLog) read() (usage []*frontdv1.Usage, recent []*frontdv1.Explanation) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, u := range l.usage {
		usage = append(usage, proto.CloneOf(u))
	}
	return usage, slices.Clone(l.recent)
}
