package command

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/sys/home"
)

func (inv *invocation) stopCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "stop",
		Short: "Stop the daemon, once its requests are done",
		Args:  cobra.NoArgs,
		RunE: classified(func(cmd *cobra.Command, _ []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), time.Minute)
			defer cancel()
			err := inv.client.Stop(ctx)
			if errors.Is(err, client.ErrNoDaemon) {
				_, err = fmt.Fprintf(inv.stderr, "frontd: %v\n", err)
			}
			return err
		}),
	}
}

func (inv *invocation) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version and the identity of this build",
		Args:  cobra.NoArgs,
		RunE:  classified(func(*cobra.Command, []string) error { return inv.printVersion() }),
	}
}

func (inv *invocation) printVersion() error {
	build, err := home.BuildID(inv.executable)
	if err == nil {
		_, err = fmt.Fprintf(inv.stdout, "frontd %s (build %s)\n", version, build)
	}
	return err
}
