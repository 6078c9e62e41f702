// Command frontd parses, expands and compiles compiler and hardware languages,
// as a caching daemon and as that daemon's client.
package main

import (
	"os"

	"github.com/frontd/frontd/client/cli"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/antlr"
	"github.com/frontd/frontd/frontends/ir"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/frontends/tablegen"
)

func main() {
	os.Exit(cli.Main(daemon.New(
		tablegen.New(),
		rtlil.New(),
		ir.New(),
		antlr.New(),
	)))
}
