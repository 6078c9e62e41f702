//go:build linux

// Package bazel_test runs frontd's rules under the real Bazel 4, 7 and 9, with no network.
//
// This file says which steps run on which Bazel. Each step lays out one of bazel/examples in a scratch
// folder, points it at frontd in one of the ways that a user can, and may then add files of its own.
package bazel_test

import "testing"

func TestBazel4(t *testing.T) {
	s := startServer(t, 4)
	fromSource := workspace{T: t, server: s, system: workspaceFile, source: fromCheckout}
	fromSource.step("checkout", examples)

	ready := workspace{T: t, server: s, system: workspaceFile, source: fromReadyPath}
	ready.step("platforms", toolchainForEachPlatform)
	rules(ready)

	archive := workspace{T: t, server: s, system: workspaceFile, source: fromArchive}
	archive.step("archive", examples)
	archive.step("empty roots", emptyRoots)
	archive.step("second checkout", secondCheckout)
}

func TestBazel7(t *testing.T) {
	s := startServer(t, 7)
	bzlmod(t, s)

	// rules_go takes minutes to build Go's library and frontd, so it does that on one Bazel only.
	s.fillGoModuleCache(t)
	fromSource := workspace{T: t, server: s, system: moduleFile, source: fromCheckout}
	fromSource.step("rules_go examples", examples)
	fromSource.step("rules_go binary", rulesGoBinary)
	fromSource.step("rules_go Go example", goExampleTests)
	workspace{T: t, server: s, system: moduleFile, source: fromArchive}.step("archive Go example", goExampleTests)

	workspace{T: t, server: s, system: workspaceFile, source: fromReadyPath}.step("WORKSPACE", examples)
}

func TestBazel9(t *testing.T) {
	s := startServer(t, 9)
	bzlmod(t, s)

	s.fillGoModuleCache(t)
	fromSource := workspace{T: t, server: s, system: moduleFile, source: fromCheckout}
	fromSource.step("rules_go analysis", rulesGoAnalysis)
}

// bzlmod has the steps that Bazel 7 and 9 share. Downloads are blocked and no Go is set up, so none of them can have built frontd.
func bzlmod(t *testing.T, s *server) {
	ready := workspace{T: t, server: s, system: moduleFile, source: fromReadyPath}
	ready.step("extension", examples)
	ready.step("platforms", toolchainForEachPlatform)
	ready.step("other targets", otherTargetsAreSafe)

	archive := workspace{T: t, server: s, system: moduleFile, source: fromArchive}
	archive.step("archive", examples)
	archive.step("remote execution", remoteExecution)
	archive.step("path mapping", pathMapping)
	archive.step("worker log", workerLog)
	rules(archive)
}

// rules has the steps for what the rules do beyond the examples.
func rules(w workspace) {
	w.step("worker agrees with sandbox", workerAgreesWithSandbox)
	w.step("comment reruns no tool", commentRerunsNoTool)
	w.step("TableGen rules", tablegenRules)
	w.step("sharded ops", shardedOps)
	w.step("IR library", irLibrary)
	w.step("ANTLR rule", antlrRule)
}
