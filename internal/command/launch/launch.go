// Package launch is `frontd launch`.
package launch

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/env"
)

// Command returns the command.
func Command(*env.Env) *cobra.Command {
	return &cobra.Command{
		Use:                "launch",
		DisableFlagParsing: true,
		RunE:               func(*cobra.Command, []string) error { return errors.ErrUnsupported },
	}
}
