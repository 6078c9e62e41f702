package early

import (
	"os"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/sys/place"
	"github.com/frontd/frontd/internal/sys/progname"
	"github.com/frontd/frontd/internal/sys/restriction"
)

// How long the daemon may be silent. While it works, it sends Wait every second.
const (
	firstTimeout = time.Second
	laterTimeout = 10 * time.Second
)

// Try relays the process's command line, and reports whether that is done. If not, the command can be run again.
func Try() (status int, done bool) {
	daemon := os.Getenv("FRONTD_DAEMON")
	if daemon != "" && daemon != "auto" {
		return 0, false
	}
	args := progname.Arguments(os.Args)
	if len(args) < 2 { // a request has a command and an input
		return 0, false
	}
	s, found := connect(args[0])
	if !found {
		return 0, false
	}
	dir, _ := syscall.Getwd() // "" if there is none
	orders, err := converse(s, &wire.Command{
		Args:           args,
		StdoutTerminal: isTerminal(syscall.Stdout),
		StderrTerminal: isTerminal(syscall.Stderr),
		Environment:    os.Environ(),
		Dir:            dir,
	})
	s.close()
	if err != nil {
		return 0, false
	}
	return carryOut(orders), true
}

// connect reaches the same daemon as home.Home.Dial, if that takes the command.
func connect(command string) (s socket, found bool) {
	p, found := findPlace()
	if !found {
		return 0, false
	}
	if s, found = connectAt(p, command); found {
		return s, true
	}
	restrictions := restriction.Describe()
	if restrictions == "" {
		return 0, false
	}
	return connectAt(p.Restricted(restrictions), command)
}

func connectAt(p place.Place, command string) (s socket, found bool) {
	if p.CheckSocket() != nil || !daemonTakes(p.Socket, command) {
		return 0, false
	}
	s, err := dial(p.Socket)
	return s, err == nil
}

// findPlace returns the place of this user's daemon for this build.
func findPlace() (p place.Place, found bool) {
	dir := place.DefaultDir()
	if dir == "" {
		return p, false
	}
	executable, err := os.Executable()
	if err != nil {
		return p, false
	}
	build, err := place.Build(executable)
	if err != nil || build == "" {
		return p, false
	}
	p, err = place.In(dir, build)
	return p, err == nil
}

// daemonTakes reports whether a command is on the daemon's list. It uses
// plain system calls, since os.ReadFile would make several more on every start.
func daemonTakes(address, command string) bool {
	descriptor, err := syscall.Open(wire.ListPath(address), syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	var list [wire.MaxListBytes]byte
	n, err := syscall.Read(descriptor, list[:])
	_ = syscall.Close(descriptor) // it was only read
	return err == nil && wire.ListHas(list[:n], command)
}

// converse carries out the orders that cannot wait, and returns the others, the last of which is Exit.
func converse(s socket, command *wire.Command) ([]wire.Order, error) {
	if err := s.send(command.Encode(), nil); err != nil {
		return nil, err
	}
	decoder := wire.NewDecoder(s)
	order, err := decoder.Order()
	if err != nil {
		return nil, err
	}
	if err := s.setTimeout(laterTimeout); err != nil {
		return nil, err
	}
	var held []wire.Order
	for {
		switch order.Kind {
		case wire.Wait:
			// Receiving it has restarted the timeout.
		case wire.Open:
			if err := sendFiles(s, order.Searches); err != nil {
				return nil, err
			}
		case wire.Stat:
			if err := sendStamps(s, order.Paths); err != nil {
				return nil, err
			}
		case wire.Show:
			_, _ = os.Stderr.Write(order.Data) // it is for a person
		case wire.Stream:
			later, err := receiveFile(order, decoder.Payload(order.Length))
			if err != nil {
				return nil, err
			}
			held = append(held, later...)
		case wire.Exit:
			return append(held, order), nil
		default:
			held = append(held, order)
		}
		if order, err = decoder.Order(); err != nil {
			return nil, err
		}
	}
}
