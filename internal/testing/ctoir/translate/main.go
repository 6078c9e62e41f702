// Command translate prints C files as one module of BBAE.
//
//	go run ./internal/testing/ctoir/translate -cflags '-I include' a.c b.c > program.bbae
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"strings"

	"github.com/frontd/frontd/internal/testing/ctoir"
)

func main() {
	log.SetFlags(0)
	var options ctoir.Options
	clangFlags := flag.String("cflags", "", "more `flags` for clang")
	flag.StringVar(&options.Passes, "passes", "sroa", "the `pipeline` of LLVM's passes")
	flag.BoolVar(&options.Portable, "portable", false, "write no machine code")
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("name at least one C file")
	}
	options.ClangFlags = strings.Fields(*clangFlags)
	module, err := ctoir.Files(context.Background(), flag.Args(), options)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := os.Stdout.WriteString(module); err != nil {
		log.Fatal(err)
	}
}
