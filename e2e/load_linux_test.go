package e2e

import (
	"context"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

var (
	mixedRequests = flag.Int("requests", 4000, "how many requests TestMixedRequestsLeakNothing makes")
	llvmBudget    = flag.Int64("llvm-budget", 1024, "the daemon's budget in TestCrowdWithLLVM, in `MiB`")
)

// memory reads a line of /proc/PID/status, in bytes.
func (p *process) memory(name string) int64 {
	status := frontdtest.ReadFile(p, p.proc("status"))
	match := regexp.MustCompile(name + `:\s*(\d+)`).FindStringSubmatch(status)
	kilobytes, err := strconv.ParseInt(match[1], 10, 64)
	must(p, err)
	return kilobytes << 10
}

func (p *process) proc(name string) string {
	return fmt.Sprintf("/proc/%d/%s", p.cmd.Process.Pid, name)
}

// variant returns a request for the sample's bytes that shares no cache entry with another number's.
func (s sample) variant(n int) *client.Request {
	request := s.request()
	request.Limits = &frontdv1.Limits{OutputBytes: 2<<30 + uint64(n)}
	request.Explain = true
	return request
}

// crowd has 200 clients ask at once, each over a connection of its own. Some ask for large samples, and get there first.
func crowd(t *testing.T, budget int64, large []sample, largeClients int) {
	const clients = 200
	p := serve(t, shortDir(t), "--cache-bytes", fmt.Sprint(budget))
	small := p.samples()
	var (
		all                   sync.WaitGroup
		largeLeft, largeBytes atomic.Int64
		smallTimes            = make([]time.Duration, clients-largeClients)
		start                 = time.Now()
	)
	ask := func(s sample, n int) *client.Result {
		c := client.New(client.Options{Daemon: p.address})
		defer c.Close()
		return s.check(t, c, s.variant(n))
	}
	largeLeft.Store(int64(largeClients))
	for n := range largeClients {
		all.Go(func() {
			for _, output := range ask(large[n%len(large)], n).Outputs {
				size, _ := output.WriteTo(io.Discard)
				largeBytes.Add(size)
			}
			largeLeft.Add(-1)
		})
	}
	frontdtest.Await(t, "a queue", func() bool { return p.status().GetLoad().GetQueued() >= int64(largeClients/4) })
	for n := range smallTimes {
		all.Go(func() {
			start := time.Now()
			ask(small[n%len(small)], n)
			smallTimes[n] = time.Since(start)
			if largeLeft.Load() == 0 {
				t.Error("a small request waited for all the large ones")
			}
		})
	}
	all.Wait()

	peak := p.memory("VmHWM")
	slices.Sort(smallTimes)
	t.Logf("%v in all, %d MiB of large outputs, %d restarts; small requests: median %v, slowest %v; peak %d MiB, %.2f of the budget",
		time.Since(start), largeBytes.Load()>>20, p.status().GetLoad().GetRestarts(),
		smallTimes[len(smallTimes)/2], slices.Max(smallTimes), peak>>20, float64(peak)/float64(budget))
	if !frontdtest.UnderRace() && (largeBytes.Load() < budget || peak > budget+budget/2) {
		t.Errorf("%d bytes of output took a peak of %d, on a budget of %d", largeBytes.Load(), peak, budget)
	}
}

// bulky writes TableGen that looks long by its size, and whose records print as about 2 KB each.
func bulky(t *testing.T, name string, defs int) sample {
	path := t.TempDir() + "/" + name + ".td"
	frontdtest.WriteFile(t, path, fmt.Sprintf("// %s\nforeach i = 1...%d in def %s#i { string S = %q # i; }\n",
		strings.Repeat("-", 500_000), defs, name, strings.Repeat(name, 2000/len(name))))
	s, err := newSample(t, "tablegen", path)
	must(t, err)
	return s
}

func TestCrowd(t *testing.T) {
	defs := 10_000
	if frontdtest.UnderRace() {
		defs = 1000
	}
	crowd(t, 256<<20, []sample{bulky(t, "a", defs), bulky(t, "b", defs)}, 24)
}

func TestCrowdWithLLVM(t *testing.T) {
	llvm := os.Getenv(reference.LLVMVariable)
	if llvm == "" {
		t.Skipf("set %s to a folder with LLVM's sources", reference.LLVMVariable)
	}
	var large []sample
	for _, target := range []string{"AMDGPU", "X86", "RISCV", "AArch64"} {
		input := reference.Target(llvm, target)
		s, err := newSample(t, "tablegen", input.Path, input.IncludeDirs...)
		must(t, err)
		large = append(large, s)
	}
	crowd(t, *llvmBudget<<20, large, 12)
}

// TestMixedRequestsLeakNothing mixes hits, edits, wrong input, malformed and abandoned requests, and new connections.
func TestMixedRequestsLeakNothing(t *testing.T) {
	requests := *mixedRequests
	if frontdtest.UnderRace() {
		requests /= 8
	}
	p := serve(t, shortDir(t), "--disk-bytes", "4MiB")
	samples := p.samples()
	one := func(c *client.Client, n int) {
		s := samples[n/10%len(samples)]
		switch n % 10 {
		case 0, 1:
			text := fmt.Sprintf("def d%d%s;", n, map[int]string{1: " : Missing"}[n%10])
			result, err := c.Compile(t.Context(), frontdtest.Request(map[string]string{"edited.td": text}, "edited.td"), "records")
			want := fmt.Sprintf("------------- Classes -----------------\n------------- Defs -----------------\ndef d%d {\n}\n", n)
			if err != nil || result.OK != (n%10 == 0) || result.OK && frontdtest.Output(result) != want {
				t.Errorf("%s: %v, %v", text, result, err)
			}
		case 2:
			if _, err := c.Compile(t.Context(), s.request(), "no such backend"); err == nil {
				t.Error("it emitted")
			}
		case 3:
			abandon(t, c)
		case 4:
			fresh := client.New(client.Options{Daemon: p.address})
			s.check(t, fresh, s.request())
			fresh.Close()
		default:
			s.check(t, c, s.request())
		}
	}
	type level struct{ live, resident, goroutines, descriptors int64 }
	run := func(from, to int) level {
		var clients sync.WaitGroup
		for first := range 4 {
			clients.Go(func() {
				c := client.New(client.Options{Daemon: p.address})
				defer c.Close()
				for n := from + first; n < to && !t.Failed(); n += 4 {
					one(c, n)
				}
			})
		}
		clients.Wait()
		// What is left of the last connections takes a moment to go.
		least := level{goroutines: 1 << 62, descriptors: 1 << 62}
		for range 20 {
			time.Sleep(10 * time.Millisecond)
			load := p.status().GetLoad()
			open := frontdtest.Glob(t, p.proc("fd/*"))
			least = level{
				live:        load.GetLiveBytes(),
				resident:    p.memory("VmRSS"),
				goroutines:  min(least.goroutines, load.GetGoroutines()),
				descriptors: min(least.descriptors, int64(len(open))),
			}
		}
		return least
	}
	early := run(0, requests/4)
	late := run(requests/4, requests)
	t.Logf("after %d requests: %+v; after %d: %+v", requests/4, early, requests, late)
	if late.goroutines > early.goroutines+5 || late.descriptors > early.descriptors+2 {
		t.Error("goroutines or descriptors have grown")
	}
	if !frontdtest.UnderRace() && (late.live > early.live+3<<20 || late.resident > early.resident+32<<20) {
		t.Errorf("memory has grown; the caches: %v", p.status().GetCaches())
	}
}

// abandon leaves a request when the daemon asks for an include.
func abandon(t *testing.T, c *client.Client) {
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	request := frontdtest.Request(map[string]string{"left.td": `include "never.td"`}, "left.td")
	open := request.Open
	request.Open = func(path string) (fs.File, error) {
		if path != "left.td" {
			leave()
		}
		return open(path)
	}
	_, _ = c.Compile(ctx, request, "records") // whether the answer still comes is a race
}
