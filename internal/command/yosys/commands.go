package yosys

import (
	"context"
	"errors"
	"strings"

	"github.com/frontd/frontd/internal/command/yosys/script"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A step is a command whose arguments have been understood.
type step struct {
	script.Command
	run action
}

type action func(context.Context, *design) error

// commandTable has, for each command, the function that reads its arguments.
var commandTable = []struct {
	name    string
	prepare func(*arguments) action
}{
	{"read_rtlil", readRTLIL},
	{"hierarchy", hierarchy},
	{"proc", proc},
	{"flatten", flatten},
	{"memory_collect", memoryCollect},
	{"attrmap", attrmap},
	{"stat", stat},
	{"write_rtlil", writeRTLIL},
	{"write_json", writeJSON},
	{"write_verilog", writeVerilog},
}

func commandNames() string {
	var names []string
	for _, c := range commandTable {
		names = append(names, c.name)
	}
	return strings.Join(names, ", ")
}

// prepare turns commands into steps. A mistake counts only if frontd has all the commands, since the run is otherwise Yosys's.
func prepare(commands []script.Command) ([]step, error) {
	var steps []step
	var firstMistake error
	for _, c := range commands {
		run, err := actionOf(c)
		if lacking, ok := errors.AsType[*unsupportedError](err); ok {
			lacking.place = c.Place
			return nil, lacking
		}
		if err != nil && firstMistake == nil {
			firstMistake = inputErrorf("%s: %s: %w", c.Place, c.Words[0].Text, err)
		}
		steps = append(steps, step{Command: c, run: run})
	}
	return steps, firstMistake
}

func actionOf(c script.Command) (action, error) {
	name := c.Words[0].Text
	for _, entry := range commandTable {
		if entry.name == name {
			a := &arguments{command: name, rest: c.Words[1:]}
			run := entry.prepare(a)
			return run, a.finish()
		}
	}
	return nil, unsupported("the command %.80s", name)
}

func readRTLIL(a *arguments) action {
	var overwrite, nooverwrite, lib bool
	a.parse(options{"-overwrite": set(&overwrite), "-nooverwrite": set(&nooverwrite), "-lib": set(&lib)})
	files := a.inputFiles()
	redefinition := pb.RtlilPasses_REDEFINITION_UNSPECIFIED
	if overwrite {
		redefinition = pb.RtlilPasses_REDEFINITION_LAST
	} else if nooverwrite {
		redefinition = pb.RtlilPasses_REDEFINITION_FIRST
	}
	return func(ctx context.Context, d *design) error { return d.read(ctx, files, redefinition, lib) }
}

func hierarchy(a *arguments) action {
	var top string
	var check, autoTop, purge bool
	a.parse(options{
		"-top": a.text(&top), "-check": set(&check), "-auto-top": set(&autoTop), "-purge_lib": set(&purge),
		"-nokeep_prints": ignore, "-nokeep_asserts": ignore, // frontd drops no instance, so it marks none to be kept
	})
	return func(ctx context.Context, d *design) error {
		if err := d.advance(ctx, linking); err != nil {
			return err
		}
		d.options.Top = top
		d.options.Strict = check
		d.options.Passes.Hierarchy = pb.RtlilPasses_HIERARCHY_MARKED_TOP
		if autoTop {
			d.options.Passes.Hierarchy = pb.RtlilPasses_HIERARCHY_DEEPEST_TOP
		}
		d.edits.DropUnusedBoxes = purge
		return nil
	}
}

func proc(a *arguments) action {
	var nomux bool
	a.parse(options{"-nomux": set(&nomux), "-norom": ignore, "-noopt": ignore}) // frontd makes no ROM, and does not optimise
	return func(ctx context.Context, d *design) error {
		if err := d.advance(ctx, lowering); err != nil {
			return err
		}
		processes := pb.RtlilPasses_PROCESSES_CELLS
		if nomux {
			processes = pb.RtlilPasses_PROCESSES_SWITCHES
		}
		d.options.Passes.Processes = max(d.options.GetPasses().GetProcesses(), processes)
		return nil
	}
}

func flatten(a *arguments) action {
	var noscopeinfo bool
	a.parse(options{"-noscopeinfo": set(&noscopeinfo)})
	return func(ctx context.Context, d *design) error {
		if err := d.advance(ctx, flattening); err != nil {
			return err
		}
		d.options.Flatten = true
		d.options.Scopeinfo = !noscopeinfo
		d.options.Passes.Hierarchy = max(d.options.GetPasses().GetHierarchy(), pb.RtlilPasses_HIERARCHY_MARKED_TOP)
		return nil
	}
}

func memoryCollect(*arguments) action {
	return func(ctx context.Context, d *design) error {
		if err := d.advance(ctx, collecting); err != nil {
			return err
		}
		d.edits.CollectMemories = true
		return nil
	}
}

func stat(a *arguments) action {
	o := &pb.RtlilBackendOptions_Stat{}
	a.parse(options{"-top": a.text(&o.Top), "-width": set(&o.Width), "-json": set(&o.Json)})
	return func(ctx context.Context, d *design) error {
		r := d.newRequest()
		r.edits.Stat = o
		output, err := d.compile(ctx, r, "stat")
		if err == nil {
			d.log.printf("%s", output.Bytes())
		}
		return err
	}
}

func writeRTLIL(a *arguments) action {
	a.parse(options{"-selected": ignore}) // there is no command that selects less than all
	path := a.outputFile()
	return func(ctx context.Context, d *design) error { return d.write(ctx, d.newRequest(), "rtlil", path) }
}

func writeJSON(a *arguments) action {
	var noscopeinfo, compatInt bool
	a.parse(options{"-noscopeinfo": set(&noscopeinfo), "-compat-int": set(&compatInt), "-selected": ignore})
	path := a.outputFile()
	return func(ctx context.Context, d *design) error {
		r := d.newRequest()
		r.edits.DropScopeinfo = noscopeinfo
		r.edits.JsonNumbers = compatInt
		// The format has the direction of each instance's ports.
		r.options.Passes.Hierarchy = max(r.options.GetPasses().GetHierarchy(), pb.RtlilPasses_HIERARCHY_NO_TOP)
		return d.write(ctx, r, "json", path)
	}
}

func writeVerilog(a *arguments) action {
	o := &pb.RtlilBackendOptions_Verilog{}
	a.parse(options{
		"-sv": set(&o.Sv), "-norename": set(&o.Norename), "-renameprefix": a.text(&o.Renameprefix),
		"-noattr": set(&o.Noattr), "-attr2comment": set(&o.Attr2Comment),
		"-noexpr": set(&o.Noexpr), "-noparallelcase": set(&o.Noparallelcase), "-simple-lhs": set(&o.SimpleLhs),
		"-nodec": set(&o.Nodec), "-decimal": set(&o.Decimal), "-nohex": set(&o.Nohex), "-nostr": set(&o.Nostr),
		"-defparam": set(&o.Defparam), "-blackboxes": set(&o.Blackboxes),
		"-selected": ignore, "-v": ignore,
	})
	path := a.outputFile()
	return func(ctx context.Context, d *design) error {
		r := d.newRequest()
		r.edits.Verilog = o
		r.edits.CollectMemories = false // a memory's Verilog is the same in either form
		// Verilog has no form for a sync rule, so those become cells even if the script has no proc.
		r.options.Passes.Processes = max(r.options.GetPasses().GetProcesses(), pb.RtlilPasses_PROCESSES_SWITCHES)
		return d.write(ctx, r, "verilog", path)
	}
}
