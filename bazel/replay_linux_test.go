package bazel_test

import (
	"bufio"
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/types/known/emptypb"
)

// An action is one of frontd's, as `bazel aquery` describes it.
type action struct {
	target          string
	startup, args   []string // the command up to its parameter file, and the lines of that
	env             []string
	inputs, outputs []string
}

func isNative(arg string) bool { return strings.HasPrefix(arg, "--native=") }

// actions returns those of all the targets that run frontd.
func (w *workspace) actions(flags ...string) (all []action) {
	w.Helper()
	out := w.mustRun(slices.Concat([]string{"aquery", "--output=jsonproto", "--ui_event_filters=-info,-warning", "--noshow_progress"},
		w.buildArgs("sandboxed", "//...")[1:], flags)...)
	var graph struct {
		Artifacts     []struct{ ID, PathFragmentID int }
		PathFragments []struct {
			ID, ParentID int
			Label        string
		}
		DepSetOfFiles []struct {
			ID                                     int
			DirectArtifactIDs, TransitiveDepSetIDs []int
		}
		Targets []struct {
			ID    int
			Label string
		}
		Actions []struct {
			TargetID                  int
			Arguments                 []string
			EnvironmentVariables      []struct{ Key, Value string }
			InputDepSetIDs, OutputIDs []int
		}
	}
	_, out, _ = strings.Cut(out, "{\n") // past what Bazel says as it starts
	w.must(json.NewDecoder(strings.NewReader("{" + out)).Decode(&graph))

	fragments, files, sets, targets := map[int]func() string{0: func() string { return "" }}, map[int]string{}, map[int]func() []string{}, map[int]string{}
	for _, f := range graph.PathFragments {
		fragments[f.ID] = func() string { return path.Join(fragments[f.ParentID](), f.Label) }
	}
	for _, a := range graph.Artifacts {
		files[a.ID] = fragments[a.PathFragmentID]()
	}
	flatten := func(direct, transitive []int) (paths []string) {
		for _, id := range direct {
			paths = append(paths, files[id])
		}
		for _, id := range transitive {
			paths = append(paths, sets[id]()...)
		}
		return paths
	}
	for _, set := range graph.DepSetOfFiles {
		sets[set.ID] = func() []string { return flatten(set.DirectArtifactIDs, set.TransitiveDepSetIDs) }
	}
	for _, target := range graph.Targets {
		targets[target.ID] = target.Label
	}
	for _, a := range graph.Actions {
		if len(a.Arguments) < 3 || path.Base(a.Arguments[0]) != "frontd" {
			continue
		}
		n := 2
		if strings.HasPrefix(a.Arguments[n], "--daemon=") {
			n++
		}
		own := action{targets[a.TargetID], a.Arguments[:n:n], a.Arguments[n:], []string{}, flatten(nil, a.InputDepSetIDs), flatten(a.OutputIDs, nil)}
		for _, variable := range a.EnvironmentVariables {
			own.env = append(own.env, variable.Key+"="+variable.Value)
		}
		all = append(all, own)
	}
	return all
}

// A root is a file system with nothing in it but the inputs of some actions, as on a remote worker.
type root struct {
	*workspace
	path string
}

// elsewhere is the working folder in a root. Bazel's own has another path.
const elsewhere = "/b/w"

func (w *workspace) executionRoot() string {
	return filepath.Join(w.scratch, "base/execroot/frontd_examples")
}

// newRoot leaves only the outputs' folders writable.
func (w *workspace) newRoot(actions ...action) root {
	r := root{w, w.TempDir()}
	var writable []string
	for _, a := range actions {
		for _, input := range a.inputs {
			r.place(filepath.Join(w.executionRoot(), input), filepath.Join(elsewhere, input))
		}
		for _, output := range a.outputs {
			writable = append(writable, filepath.Dir(r.at(output)))
			w.must(os.MkdirAll(writable[len(writable)-1], 0o755))
		}
		w.must(os.WriteFile(r.at("params"), []byte(strings.Join(a.args, "\n")+"\n"), 0o644))
		// A project's own tool needs what any platform has for it: its libraries and a null device.
		if i := slices.IndexFunc(a.args, isNative); i >= 0 {
			needed, err := exec.Command("ldd", filepath.Join(w.executionRoot(), strings.TrimPrefix(a.args[i], "--native="))).Output()
			w.must(err)
			for _, library := range regexp.MustCompile(`(/\S+) \(`).FindAllStringSubmatch(string(needed), -1) {
				r.place(library[1], filepath.Join("/usr/lib", filepath.Base(library[1])))
				r.place(library[1], library[1])
			}
			r.place(r.at("params"), os.DevNull)
		}
	}
	chmodFolders := func(mode fs.FileMode, except []string) {
		w.must(filepath.WalkDir(r.path, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() && !slices.Contains(except, path) {
				err = os.Chmod(path, mode)
			}
			return err
		}))
	}
	chmodFolders(0o555, writable)
	w.Cleanup(func() { chmodFolders(0o755, nil) })
	return r
}

func (r root) at(path string) string { return filepath.Join(r.path, elsewhere, path) }

func (r root) place(from, to string) {
	r.Helper()
	from, err := filepath.EvalSymlinks(from)
	r.must(err)
	to = filepath.Join(r.path, to)
	if _, err := os.Stat(to); err == nil {
		return
	}
	r.must(os.MkdirAll(filepath.Dir(to), 0o755))
	info, err := os.Stat(from)
	if r.must(err); info.Size() > 1<<20 && os.Link(from, to) == nil {
		return
	}
	content, err := os.ReadFile(from)
	r.must(err)
	r.must(os.WriteFile(to, content, 0o555))
}

// command runs as a user with no privileges and no HOME and, unless it is to reach a daemon, with no network.
func (r root) command(a action, network bool, last string) *exec.Cmd {
	cmd := &exec.Cmd{Path: a.startup[0], Args: append(a.startup, last), Env: a.env, Dir: elsewhere, SysProcAttr: &syscall.SysProcAttr{
		Chroot:      r.path,
		Cloneflags:  syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: 1000, HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: 1000, HostID: os.Getgid(), Size: 1}},
	}}
	if !network {
		cmd.SysProcAttr.Cloneflags |= syscall.CLONE_NEWNET
	}
	return cmd
}

func (r root) processes() (count int) {
	links, _ := filepath.Glob("/proc/[0-9]*/root")
	for _, link := range links {
		if target, _ := os.Readlink(link); target == r.path {
			count++
		}
	}
	return count
}

// check wants the bytes that Bazel got, with nothing of this machine in them, and no process left.
func (r root) check(a action) {
	r.Helper()
	for _, output := range a.outputs {
		if out, err := exec.Command("diff", "-r", filepath.Join(r.executionRoot(), output), r.at(output)).CombinedOutput(); err != nil {
			r.Errorf("%s: %v\n%.2000s", output, err, out)
		}
		telling := []string{"-rlF", "-e", r.scratch, "-e", elsewhere + "/"}
		if host, _ := os.Hostname(); len(host) >= 8 {
			telling = append(telling, "-e", host)
		}
		if out, _ := exec.Command("grep", append(telling, r.at(output))...).CombinedOutput(); len(out) > 0 {
			r.Errorf("this names the machine or a folder of it: %s", out)
		}
	}
	if n := r.processes(); n > 0 {
		r.Errorf("%s leaves %d processes behind", a.target, n)
	}
}

// replay runs an action by itself.
func (w *workspace) replay(a action, network bool) {
	w.Helper()
	r := w.newRoot(a)
	if out, err := r.command(a, network, "@params").CombinedOutput(); err != nil {
		w.Errorf("%s: %v\n%s", a.target, err, out)
		return
	}
	r.check(a)
}

// replayInWorker runs actions as a remote persistent worker does: in turn, in one process that outlives each.
func (w *workspace) replayInWorker(actions []action) (output string) {
	w.Helper()
	r := w.newRoot(actions...)
	worker := r.command(actions[0], false, "--persistent_worker")
	requests, err := worker.StdinPipe()
	w.must(err)
	stdout, err := worker.StdoutPipe()
	w.must(err)
	w.must(worker.Start())
	responses := bufio.NewReader(stdout)
	field := func(message []byte, number protowire.Number, value string) []byte {
		return protowire.AppendString(protowire.AppendTag(message, number, protowire.BytesType), value)
	}
	for _, a := range actions {
		var request []byte
		for _, arg := range slices.Insert(slices.Clone(a.args), 1, "--explain") {
			request = field(request, 1, arg)
		}
		for _, input := range a.inputs {
			request = field(request, 2, string(field(nil, 1, input)))
		}
		_, err := requests.Write(protowire.AppendBytes(nil, request))
		w.must(err)
		var response emptypb.Empty
		w.must(protodelim.UnmarshalFrom(responses, &response))
		raw := response.ProtoReflect().GetUnknown()
		if number, _, _ := protowire.ConsumeTag(raw); number == 1 {
			w.Errorf("%s has an exit code: %s", a.target, raw)
		}
		output += string(raw)
	}
	if n := r.processes(); n != 1 {
		w.Errorf("the worker is %d processes", n)
	}
	w.must(requests.Close())
	w.must(worker.Wait())
	for _, a := range actions {
		r.check(a)
	}
	return output
}
