// Package lsp is `frontd lsp`: a language server that is one more client of the daemon.
//
// It holds the editor's unsaved text, and knows nothing of what the text means. Each question goes to the daemon as an
// Inspect request on the document's project, which reads the files as a build would, with the unsaved text in their place.
//
//   - server.go reads the messages, and lifecycle.go and documents.go act on the notifications. Each change makes a new snapshot.
//   - projects.go has package project find the inputs and the include path that a document is checked with.
//   - check.go keeps one request for diagnostics running on each project that has changed, and diagnostics.go converts the result.
//   - questions.go and completion.go answer the editor's requests, each on the snapshot of the moment when it came.
package lsp

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/embedded"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	daemonsettings "github.com/frontd/frontd/internal/sys/settings"
)

// Command returns the command.
func Command(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Be an editor's language server, on standard input and output",
		Long: "Be an editor's language server, on standard input and output.\n\n" +
			"It needs no flags: it finds the top file and the include path of each file that is opened. The flags override that.",
		Args: cobra.NoArgs,
	}
	languages := e.Daemon.Languages()
	flags := addFlags(cmd.Flags(), languages)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		fallback := embedded.NewFallback(cmd.Context(), e, daemonsettings.New())
		options := e.ClientOptions(os.Getenv("FRONTD_DAEMON"))
		options.Fallback = fallback
		daemon := client.New(options)
		defer daemon.Close()
		err := newServer(protocol.NewStream(e.Stdin, e.Stdout), daemon, languages, flags).serve(cmd.Context())
		return errors.Join(err, fallback.Close())
	}
	return cmd
}
