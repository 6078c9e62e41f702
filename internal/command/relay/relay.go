// Package relay has this user's daemon run a command line, for a process that has not initialised yet.
// Package early limits what it may import, and package host is the other end.
//
// The relay opens the files and writes the outputs, so the daemon touches no path. Nothing is written until the
// last order has come. If the host hangs up before that, for any reason, the process runs the command itself.
package relay

import (
	"os"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/sys/place"
)

// How long the host may be silent. It sends Wait every second.
const (
	firstPatience = time.Second
	laterPatience = 10 * time.Second
)

// Takes reports whether a command is one that makes a request.
func Takes(command string) bool {
	switch command {
	case "parse", "expand", "compile", "query", "tblgen", "antlr":
		return true
	}
	return false
}

// Try relays the process's command line, and reports whether that is done.
func Try() (status int, done bool) {
	if daemon := os.Getenv("FRONTD_DAEMON"); daemon != "" && daemon != "auto" || len(os.Args) < 3 || !Takes(os.Args[1]) {
		return 0, false
	}
	address, found := locate()
	if !found {
		return 0, false
	}
	s, err := dial(address)
	if err != nil {
		return 0, false
	}
	held, err := converse(s, &wire.Command{
		Args: os.Args[1:], StdoutTerminal: isTerminal(syscall.Stdout), StderrTerminal: isTerminal(syscall.Stderr),
		Term: os.Getenv("TERM"), NoColor: os.Getenv("NO_COLOR"),
	})
	s.close()
	if err != nil {
		return 0, false
	}
	return carryOut(held), true
}

// locate returns the path of the daemon's socket.
func locate() (address string, found bool) {
	executable, err := os.Executable()
	if err != nil {
		return "", false
	}
	build, err := place.Build(executable)
	dir := place.DefaultDir()
	if err != nil || build == "" || dir == "" {
		return "", false
	}
	p, err := place.In(dir, build)
	return p.Socket, err == nil && p.CheckSocket() == nil
}

// converse returns the orders that were held back, the last of which is Exit.
func converse(s socket, command *wire.Command) (held []wire.Order, err error) {
	if err := s.send(command.Encode(), nil); err != nil {
		return nil, err
	}
	orders := wire.NewDecoder(s)
	order, err := orders.Order()
	if err == nil {
		err = s.setPatience(laterPatience)
	}
	for ; err == nil; order, err = orders.Order() {
		switch order.Kind {
		case wire.Wait:
		case wire.Open:
			if err := sendFiles(s, order.Searches); err != nil {
				return nil, err
			}
		case wire.Show:
			_, _ = os.Stderr.Write(order.Data) // it is for a person
		case wire.Exit:
			return append(held, order), nil
		default:
			held = append(held, order)
		}
	}
	return nil, err
}
