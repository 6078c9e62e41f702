//go:build linux

package bazel_test

import (
	"os"

	"github.com/frontd/frontd/internal/testing/remoteexecutor"
)

// remoteExecution runs frontd's actions on Bazel's reference server, plainly and with a daemon on the worker's host.
func remoteExecution(w workspace) {
	remote := []string{
		"--remote_executor=grpc://" + remoteexecutor.Start(w.T), "--spawn_strategy=remote", "--noremote_local_fallback", "--remote_download_all",
	}
	daemon := w.serve(readyBinary(w.T))
	for _, e := range []example{mainExample, dialectExample} {
		w.open(e)
		actions := w.actions()
		local := w.rebuild(actions, "-sandbox", inSandbox)
		w.wantSame(local, w.rebuild(actions, "remote", remote...))
		w.wantSame(local, w.rebuild(actions, "remote", append(remote, "--@frontd//bazel:daemon="+daemon)...))
	}
	w.wantEveryLanguageAnswered(daemon)
}

// pathMapping builds in one configuration, and wants every action of another from the disk cache.
func pathMapping(w workspace) {
	// Each path that a rule puts on a command line is a generated one here.
	w.write("generated/tool.sh", copyingTool)
	w.write("generated/BUILD", `load("@frontd//bazel:defs.bzl", "gentbl_rule", "td_library", "td_template")
genrule(name = "include", outs = ["include/Made.td"], cmd = "echo 'def Made;' >$@")
genrule(name = "top", outs = ["top/Top.td"], cmd = "echo 'include \"Made.td\" include \"Beside.td\"' >$@")
genrule(name = "beside", outs = ["top/Beside.td"], cmd = "echo 'def Beside;' >$@")
genrule(name = "template", outs = ["made.tmpl"], cmd = "echo from the template >$@")
genrule(name = "make_tool", srcs = ["tool.sh"], outs = ["tool"], cmd = "cp $< $@", executable = True)
td_library(name = "made", srcs = ["include/Made.td", "top/Beside.td"], includes = ["include"])
gentbl_rule(name = "records", td_file = "top/Top.td", deps = [":made"], out = "records.txt")
gentbl_rule(name = "native", td_file = "top/Top.td", deps = [":made"], tblgen = ":tool", opts = ["-gen-copy"], out = "native.txt")
td_template(name = "text", td_file = "top/Top.td", deps = [":made"], template = "made.tmpl", out = "text.txt")
`)
	workerRunner := "worker"
	if w.major == 7 {
		workerRunner = "-sandbox" // see bazel/private/workers.bzl
	}
	for _, strategy := range []struct{ flag, runner string }{{inSandbox, "-sandbox"}, {asWorker, workerRunner}} {
		cache := w.scratch + "/disk_cache"
		must(w.T, os.RemoveAll(cache))
		mapped := []string{"--experimental_output_paths=strip", "--disk_cache=" + cache, "--remote_download_all", strategy.flag}
		first := w.rebuild(w.actions(), strategy.runner, mapped...)
		second := w.rebuild(w.actions("-c", "opt"), "disk cache hit", append(mapped, "-c", "opt")...)
		w.wantSame(first, second)
		w.wantIn(second["generated/records.txt"], "def Beside {")
		w.checkToy()
	}
}
