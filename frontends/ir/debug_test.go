package ir_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomir"
)

// debugged has gdb run ./program up to the first of some breakpoints, and then some commands. It returns what gdb prints.
func (dir folder) debugged(breakpoints []string, commands ...string) string {
	dir.Helper()
	debugger := "gdb"
	var script []string
	for _, place := range breakpoints {
		script = append(script, "break "+place)
	}
	if dir.target == target.X86 {
		script = append(script, "run")
	} else {
		debugger = "gdb-multiarch"
		dir.locate(debugger)
		script = append(script, "target remote "+dir.startEmulator(), "continue")
	}
	// Reading the C library's symbols would take most of the time.
	args := []string{"-nx", "-batch", "-iex", "set debuginfod enabled off", "-iex", "set auto-solib-add off", "./program"}
	for _, command := range append(script, commands...) {
		args = append(args, "-ex", command)
	}
	return dir.tool(debugger, args...)
}

// startEmulator starts ./program, which waits for a debugger on a socket in the folder. It returns the socket's name.
func (dir folder) startEmulator() string {
	const socket = "debugger.socket"
	command := dir.locate("./program")
	emulator := exec.CommandContext(dir.Context(), command[0], append([]string{"-g", socket}, command[1:]...)...)
	emulator.Dir = dir.path
	if err := emulator.Start(); err != nil {
		dir.Fatal(err)
	}
	dir.Cleanup(func() { _ = emulator.Wait() }) // the context has ended it by then
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		_, err := os.Stat(filepath.Join(dir.path, socket))
		if err == nil {
			return socket
		}
		if time.Now().After(deadline) {
			dir.Fatal(err)
		}
	}
}

// wantInOrder checks that some patterns match one after another.
func (dir folder) wantInOrder(text string, patterns ...string) {
	dir.Helper()
	rest := text
	for _, pattern := range patterns {
		match := regexp.MustCompile("(?m)" + pattern).FindStringIndex(rest)
		if match == nil {
			dir.Fatalf("%q is missing, or out of order, in:\n%s", pattern, text)
		}
		rest = rest[match[1]:]
	}
}

// buildDebugged links the program that the tests debug, after another module, so that its sections do not start at 0.
func (dir folder) buildDebugged(r route) {
	dir.debug = true
	dir.write("first.o", dir.compile(inFunction("store p 1i8"), 0, "obj"))
	text := frontdtest.ReadFile(dir, testdata+"/debugged.bbae")
	dir.write("main.bbae", text)
	dir.quietly("gcc", "first.o", dir.object(text, r), "-o", "program")
}

func TestDebuggerSteps(t *testing.T) {
	plainText := route{name: "asm", level: 0, kind: "asm"}
	eachRoute(t, []route{unoptimized, plainText, plainClang}, func(dir folder, r route) {
		dir.buildDebugged(r)
		out := dir.debugged([]string{"main.bbae:31"}, "next", "step", "advance 15", "next", "backtrace", "finish", "break leaf", "continue")
		dir.wantInOrder(out,
			`main \(\) at .*main.bbae:31\n31\s+store count 3i64 !volatile`,
			`^32\s+first = call_eval`,
			`^middle \(\) at .*main.bbae:1[14]`, // gdb steps past only the prologues that it knows
			`^15\s+`,
			`^16\s+`,
			`^#0 +middle \(\) at .*main.bbae:16\n#1 .* main \(\) at .*main.bbae:32`,
			`main \(\) at .*main.bbae:3[23]`,
			`Breakpoint 2.*, leaf \(\) at .*main.bbae:5`)
		if r.kind != "llvm" {
			dir.wantInOrder(out, `Value returned is \$1 = 8`)
		}
	})
}

func TestDebuggerShowsInlinedCalls(t *testing.T) {
	eachRoute(t, []route{optimized, assembled, optimizingClang}, func(dir folder, r route) {
		dir.buildDebugged(r)
		if code := dir.tool("objdump", "--disassemble=main", "program"); strings.Contains(code, "<middle>") {
			dir.Fatalf("nothing was inlined:\n%s", code)
		}
		dir.wantInOrder(dir.debugged([]string{"main.bbae:6"}, "backtrace"),
			`^#0 +leaf \(\) at .*main.bbae:6\n#1 .*middle \(\) at .*main.bbae:17\n#2 .*main \(\) at .*main.bbae:32`)
	})
}

// The object and the assembled text must tell debuggers the same, and have the code that they have without -g.
func TestDebugInformation(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs clang and the binutils on a large program")
	}
	eachTarget(t, func(dir folder) {
		text := randomir.Program(1, 4) + inFunction("store p 1i8\nbytes 0xFC 0xFC 0xFC 0xFC\nstore p 2i8")
		for level := range uint64(2) {
			dir.debug = false
			want := dir.tool("objdump", "-dr", dir.object(text, route{level: level, kind: "obj"}))
			dir.debug = true
			if got := dir.tool("objdump", "-dr", dir.object(text, route{level: level, kind: "obj"})); got != want {
				dir.Errorf("-g changes the code at -O%d", level)
			}
			dir.write("addresses", instructionAddresses(want))
			dir.tool("llvm-dwarfdump-22", "--verify", dir.object(text, route{level: level, kind: "llvm", clangFlag: "-O0"}))
			var places [2][]string
			for i, kind := range []string{"obj", "asm"} {
				object := dir.object(text, route{level: level, kind: kind})
				dir.tool("llvm-dwarfdump-22", "--verify", object)
				places[i] = strings.Split(dir.tool("addr2line", "-aifps", "-e", object, "@addresses"), "\n")
			}
			if diff := cmp.Diff(places[0], places[1]); diff != "" || len(places[0]) < 1000 {
				dir.Errorf("-O%d, %d places (-object +assembled):\n%.2000s", level, len(places[0]), diff)
			}
		}
	})
}

// instructionAddresses lists those in a disassembly, but for the padding's.
func instructionAddresses(listing string) string {
	var addresses []string
	for _, match := range regexp.MustCompile(`(?m)^ +([0-9a-f]+):\t.*\t(.*)`).FindAllStringSubmatch(listing, -1) {
		if !strings.Contains(match[2], "nop") && !strings.HasPrefix(match[2], "xchg") {
			addresses = append(addresses, match[1])
		}
	}
	return strings.Join(addresses, "\n")
}

func TestDebugInformationWithNoCode(t *testing.T) {
	eachRouteFor(t, target.X86, []route{optimized, assembled, plainClang}, func(dir folder, r route) {
		dir.debug = true
		dir.execute(dir.write("main.c", "extern char s;\nint main(void) { return s - 7; }"), dir.object("static i8 s = 7", r))
	})
}

// A thread's stack ends in one guard page, and just below that is memory that a frame with no probes would silently overwrite.
func TestLargeFramesProbeTheStack(t *testing.T) {
	const driver = `#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
enum { PAGE = 4096, STACK = 64 * PAGE, BELOW = 1024 * PAGE };
static char *guard;
void fits(void), overflows(void);
static void caught(int signal, siginfo_t *info, void *context) {
  char *at = info->si_addr;
  printf(guard <= at && at < guard + PAGE ? "stopped at the guard" : "a fault elsewhere");
  fflush(stdout);
  _exit(0);
}
static void *run(void *unused) {
  static char spare[1 << 17];
  sigaltstack(&(stack_t){.ss_sp = spare, .ss_size = sizeof spare}, 0);
  fits();
  printf("fits, ");
  overflows();
  printf("stepped over the guard");
  return 0;
}
int main(void) {
  guard = (char *)mmap(0, BELOW + PAGE + STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + BELOW;
  mprotect(guard, PAGE, PROT_NONE);
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = caught, .sa_flags = SA_SIGINFO | SA_ONSTACK}, 0);
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, guard + PAGE, STACK);
  pthread_create(&thread, &attributes, run, 0);
  pthread_join(thread, 0);
}
`
	const function = "func %s\nstack_slot s %d !align.%d\nstore s 1i8 !volatile\nreturn\nendfunc\n"
	eachTarget(t, func(shared folder) {
		shared.quietly("gcc", "-c", shared.write("driver.c", driver))
		eachRouteFor(shared.T, shared.target, []route{optimized, plainClang}, func(dir folder, r route) {
			for _, align := range []int{8, 1 << 16} {
				module := fmt.Sprintf(function, "fits", 50_000, align) + fmt.Sprintf(function, "overflows", 1_000_000, align)
				if got := dir.execute(shared.path+"/driver.o", dir.object(module, r)); got != "fits, stopped at the guard" {
					dir.Errorf("aligned to %d: %s", align, got)
				}
			}
		})
	})
}
