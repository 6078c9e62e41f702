package env

import (
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/report"
)

// Warn prints a warning, unless this process has printed it already. A worker would otherwise repeat it for every action.
func (e *Env) Warn(message string) {
	if e.warned != nil {
		if _, repeated := e.warned.LoadOrStore(message, true); repeated {
			return
		}
	}
	report.To(e.Stderr).Warn(message)
}

// WarnIfMisconfigured says why a result was made in process, if the cause is one that will not pass.
func (e *Env) WarnIfMisconfigured(result *client.Result) {
	if client.Misconfigured(result.InProcess) {
		e.Warn("working in process, since the daemon cannot be used: " + status.Convert(result.InProcess).Message())
	}
}
