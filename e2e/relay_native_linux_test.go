package e2e

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

func TestARememberedResultIsRelayed(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	u := newUser(t)
	const args = " a.td -o out -d out.d"
	for _, c := range []struct {
		before, launcher string
		relayed          bool
	}{
		{"", "frontd launch ", true},
		{"", "frontd tblgen --native=", true},
		{"echo 'def b;' >>b.td; ", "frontd launch ", true},
		{"ln -s elsewhere out; ", "frontd launch ", false},
		{"export FRONTD_NATIVE_CHECK=1; ", "frontd launch ", false},
	} {
		script := c.before + c.launcher + tool + args
		want, _ := u.shell(client.Off, c.before+tool+args)
		frontdtest.Await(t, "a relay of "+script, func() bool {
			got, relayed := u.shell(client.Auto, script)
			if diff := cmp.Diff(want, got); diff != "" || relayed && !c.relayed {
				t.Fatalf("%s: relayed: %v (-tool +frontd):\n%s", script, relayed, diff)
			}
			return relayed == c.relayed
		})
	}
}
