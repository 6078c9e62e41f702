package daemon

import (
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A ledger sums the explanations of requests by language, and keeps the last few.
type ledger struct {
	mu     sync.Mutex
	usage  []*frontdv1.Usage
	recent []*frontdv1.Explanation // the latest first
}

const recentRequests = 10

func newLedger(languages []*frontdv1.Language) *ledger {
	l := &ledger{}
	for _, language := range languages {
		u := &frontdv1.Usage{Language: language.GetName(), Expansions: &frontdv1.Origins{}, Outputs: &frontdv1.Origins{}}
		for within := time.Millisecond; within < 2*time.Minute; within *= 4 {
			u.Latency = append(u.Latency, &frontdv1.Usage_Bucket{Within: durationpb.New(within)})
		}
		l.usage = append(l.usage, u)
	}
	return l
}

func (l *ledger) add(x *frontdv1.Explanation) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.recent = slices.Insert(l.recent[:min(len(l.recent), recentRequests-1)], 0, x)
	u := l.usage[slices.IndexFunc(l.usage, func(u *frontdv1.Usage) bool { return u.GetLanguage() == x.GetLanguage() })]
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
	u.Elapsed, u.Queued, u.Saved = sum(u.GetElapsed(), x.GetElapsed()), sum(u.GetQueued(), x.GetQueued()), sum(u.GetSaved(), x.GetSaved())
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

func (l *ledger) read() (usage []*frontdv1.Usage, recent []*frontdv1.Explanation) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, u := range l.usage {
		usage = append(usage, proto.CloneOf(u))
	}
	return usage, slices.Clone(l.recent)
}
