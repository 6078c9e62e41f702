package rtlil

import (
	"context"
	"crypto/sha256"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/elaborate"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
)

// print runs a plan. With no cache, a large output may be written as it is printed.
// In a daemon, a module that is the same as in an earlier output is not printed again.
func (x expansion) print(ctx context.Context, p *plan.Plan, e frontends.Emission) ([][]byte, error) {
	if e.Spill != nil && p.IsLong() {
		if to := e.Spill(); to != nil {
			return nil, p.Stream(ctx, x.result.Limits, to)
		}
	}
	if len(x.result.Versions) < 2 {
		return p.Run(ctx, x.result.Limits) // any edit would change all that there is
	}
	options, err := proto.MarshalOptions{Deterministic: true}.Marshal(e.Options)
	if err != nil {
		return nil, err
	}
	kind := fmt.Sprintf("%s %q", e.Backend, options)
	return p.RunWith(ctx, x.result.Limits, printedModules{result: x.result, kind: kind})
}

// printedModules is a plan.Cache in the memo, for one kind of output. Like a module, its text replaces that of its last version.
type printedModules struct {
	result *elaborate.Result
	kind   string
}

// A printedModule is a frontends.Checkpoint.
type printedModule struct {
	printedFrom
	chunks [][]byte
}

// printedFrom is all that a module's text depends on, besides the kind of output.
type printedFrom struct {
	version       *elaborate.Version
	hasTop, isTop bool // which decide its attribute top
}

func (p *printedModule) Size() int64 { return plan.Size(p.chunks) }

// identify is not ok for a box, whose Verilog declares the parameters that other modules set.
func (c printedModules) identify(m *netlist.Module) (key frontends.Key, from printedFrom, ok bool) {
	version := c.result.Versions[m.Name]
	if version == nil || m.IsBox() {
		return key, from, false
	}
	top := c.result.Top
	from = printedFrom{version: version, hasTop: top != nil, isTop: top != nil && top.Name == m.Name}
	return sha256.Sum256(fmt.Appendf(nil, "%x %s", version.Key(), c.kind)), from, true
}

func (c printedModules) Get(m *netlist.Module) ([][]byte, bool) {
	key, from, ok := c.identify(m)
	if !ok {
		return nil, false
	}
	checkpoint, _ := c.result.Options.Memo.Lookup(key)
	printed, found := checkpoint.(*printedModule)
	if !found || printed.printedFrom != from {
		return nil, false
	}
	return printed.chunks, true
}

func (c printedModules) Put(m *netlist.Module, chunks [][]byte) {
	if key, from, ok := c.identify(m); ok {
		c.result.Options.Memo.Store(key, &printedModule{printedFrom: from, chunks: chunks})
	}
}
