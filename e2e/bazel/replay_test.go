//go:build linux

package bazel_test

import (
	"bufio"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/types/known/emptypb"
)

// A root is a file system with nothing in it but the inputs of some actions, as on a remote worker.
type root struct {
	workspace
	top string
}

// elsewhere is the working folder in a root. Bazel's own has another path.
const elsewhere = "/b/w"

// newRoot leaves only the outputs' folders writable.
func (w workspace) newRoot(actions ...action) root {
	r := root{workspace: w, top: w.TempDir()}
	var writable []string
	for _, a := range actions {
		for _, input := range a.inputs {
			r.place(filepath.Join(w.executionRoot(), input), filepath.Join(elsewhere, input))
		}
		for _, output := range a.outputs {
			writable = append(writable, filepath.Dir(r.at(output)))
			must(w.T, os.MkdirAll(writable[len(writable)-1], 0o755))
		}
		must(w.T, os.WriteFile(r.at("params"), []byte(strings.Join(a.args, "\n")+"\n"), 0o644))
		// A project's own tool needs what any platform has for it: its libraries and a null device.
		if i := slices.IndexFunc(a.args, isNative); i >= 0 {
			needed, err := exec.Command("ldd", filepath.Join(w.executionRoot(), strings.TrimPrefix(a.args[i], "--native="))).Output()
			must(w.T, err)
			for _, library := range regexp.MustCompile(`(/\S+) \(`).FindAllStringSubmatch(string(needed), -1) {
				r.place(library[1], filepath.Join("/usr/lib", filepath.Base(library[1])))
				r.place(library[1], library[1])
			}
			r.place(r.at("params"), os.DevNull)
		}
	}
	chmodFolders := func(mode fs.FileMode, except []string) {
		must(w.T, filepath.WalkDir(r.top, func(path string, entry fs.DirEntry, err error) error {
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

func (r root) at(path string) string { return filepath.Join(r.top, elsewhere, path) }

func (r root) place(from, to string) {
	r.Helper()
	from, err := filepath.EvalSymlinks(from)
	must(r.T, err)
	to = filepath.Join(r.top, to)
	if _, err := os.Stat(to); err == nil {
		return
	}
	must(r.T, os.MkdirAll(filepath.Dir(to), 0o755))
	info, err := os.Stat(from)
	must(r.T, err)
	if info.Size() > 1<<20 && os.Link(from, to) == nil {
		return
	}
	content, err := os.ReadFile(from)
	must(r.T, err)
	must(r.T, os.WriteFile(to, content, 0o555))
}

type networkAccess bool

const (
	withNetwork    networkAccess = true
	withoutNetwork networkAccess = false
)

// command runs as a user with no privileges and no HOME and, unless it is to reach a daemon, with no network.
func (r root) command(a action, access networkAccess, last string) *exec.Cmd {
	cmd := &exec.Cmd{Path: a.startup[0], Args: append(slices.Clone(a.startup), last), Env: a.env, Dir: elsewhere, SysProcAttr: &syscall.SysProcAttr{
		Chroot:      r.top,
		Cloneflags:  syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: 1000, HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: 1000, HostID: os.Getgid(), Size: 1}},
	}}
	if access == withoutNetwork {
		cmd.SysProcAttr.Cloneflags |= syscall.CLONE_NEWNET
	}
	return cmd
}

func (r root) processes() (count int) {
	links, _ := filepath.Glob("/proc/[0-9]*/root")
	for _, link := range links {
		if target, _ := os.Readlink(link); target == r.top {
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
func (w workspace) replay(a action, access networkAccess) {
	w.Helper()
	r := w.newRoot(a)
	if out, err := r.command(a, access, "@params").CombinedOutput(); err != nil {
		w.Errorf("%s: %v\n%s", a.target, err, out)
		return
	}
	r.check(a)
}

// replayInWorker runs actions as a remote persistent worker does: in turn, in one process that outlives each.
func (w workspace) replayInWorker(actions []action) (output string) {
	w.Helper()
	r := w.newRoot(actions...)
	worker := r.command(actions[0], withoutNetwork, "--persistent_worker")
	requests, err := worker.StdinPipe()
	must(w.T, err)
	stdout, err := worker.StdoutPipe()
	must(w.T, err)
	must(w.T, worker.Start())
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
		must(w.T, err)
		var response emptypb.Empty
		must(w.T, protodelim.UnmarshalFrom(responses, &response))
		raw := response.ProtoReflect().GetUnknown()
		if number, _, _ := protowire.ConsumeTag(raw); number == 1 {
			w.Errorf("%s has an exit code: %s", a.target, raw)
		}
		output += string(raw)
	}
	if n := r.processes(); n != 1 {
		w.Errorf("the worker is %d processes", n)
	}
	must(w.T, requests.Close())
	must(w.T, worker.Wait())
	for _, a := range actions {
		r.check(a)
	}
	return output
}
