package client_test

import (
	"context"
	"fmt"
	"log"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// This lists the instructions of the toy target.
func Example() {
	// With the zero Options, a client uses the daemon of the frontd on PATH. This one needs none.
	c := client.New(client.Options{Daemon: client.Off, Fallback: daemon.New(tablegen.New()).InProcess()})
	defer c.Close()

	result, err := c.Expand(context.Background(), &client.Request{
		Inputs:      []string{"../bazel/examples/toy/Toy.td"},
		IncludeDirs: []string{"../bazel/examples/toy/include"},
	}, frontdv1.Format_FORMAT_UNSPECIFIED)
	if err != nil {
		log.Panic(err)
	}
	if !result.OK {
		log.Panic(result.Diagnostics)
	}

	var records frontdv1.TableGenRecords
	if err := result.Decode(&records); err != nil {
		log.Panic(err)
	}
	for _, def := range records.GetDefs() {
		for _, field := range def.GetFields() {
			if field.GetName() == "AsmString" {
				fmt.Printf("%s: %s\n", def.GetName(), field.GetValue().GetString_())
			}
		}
	}
	// Output:
	// ADDri: addi $rd, $rs, $imm
	// ADDrr: add $rd, $rs, $rt
	// SUBri: subi $rd, $rs, $imm
	// SUBrr: sub $rd, $rs, $rt
}
