package command

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
)

func stopCommand(e *env.Env) *cobra.Command {
	return &cobra.Command{
		Use:   "stop",
		Short: "Stop the daemon, once its requests are done",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), time.Minute)
			defer cancel()
			err := e.Client.Stop(ctx)
			if status.Code(err) == codes.PermissionDenied {
				const advice = "set FRONTD_ADMIN_TOKEN_FILE to a file with the token of its --admin-token-file"
				return fmt.Errorf("the daemon refuses to stop: %s; %s", status.Convert(err).Message(), advice)
			}
			if errors.Is(err, client.ErrNoDaemon) {
				_, err = fmt.Fprintf(e.Stderr, "frontd: %v\n", err)
			}
			return err
		},
	}
}

func versionCommand(e *env.Env) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version and the identity of this build",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return e.PrintVersion() },
	}
}
