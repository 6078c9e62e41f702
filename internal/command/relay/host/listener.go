// Package host is the daemon's end of package relay.
package host

import (
	"context"
	"errors"
	"net"
	"sync"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/command/relay/wire"
)

// A Listener shares a socket between gRPC, whose connections Accept returns, and relays, which Serve takes.
type Listener struct {
	*net.UnixListener
	relays, others chan *net.UnixConn
	failures       chan error
	closed         chan struct{}
	close          func() error
}

// Listen starts to sort a socket's connections by their first byte.
func Listen(socket *net.UnixListener) *Listener {
	l := &Listener{
		UnixListener: socket, relays: make(chan *net.UnixConn), others: make(chan *net.UnixConn),
		failures: make(chan error), closed: make(chan struct{}),
	}
	l.close = sync.OnceValue(func() error {
		close(l.closed)
		return socket.Close()
	})
	go l.acceptAll()
	return l
}

func (l *Listener) acceptAll() {
	for {
		conn, err := l.AcceptUnix()
		if err == nil {
			go l.sort(conn)
			continue
		}
		select {
		case l.failures <- err: // gRPC knows which will pass, and how long to wait
		case <-l.closed:
			return
		}
	}
}

func (l *Listener) sort(conn *net.UnixConn) {
	to := l.others
	if firstByte(conn) == wire.Greeting {
		to = l.relays
	}
	select {
	case to <- conn:
	case <-l.closed:
		conn.Close()
	}
}

// firstByte leaves the byte to be read. It returns 0 for a client that waits for the server to speak, or has gone.
func firstByte(conn *net.UnixConn) byte {
	var first [1]byte
	raw, err := conn.SyscallConn()
	if err != nil || conn.SetReadDeadline(time.Now().Add(time.Second)) != nil {
		return 0
	}
	defer conn.SetReadDeadline(time.Time{}) //nolint:errcheck // the next read will fail too
	_ = raw.Read(func(descriptor uintptr) bool {
		_, _, err := syscall.Recvfrom(int(descriptor), first[:], syscall.MSG_PEEK)
		return !errors.Is(err, syscall.EAGAIN)
	})
	return first[0]
}

// Accept returns the next connection that is not a relay's.
func (l *Listener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.others:
		return conn, nil
	case err := <-l.failures:
		return nil, err
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// Close closes the socket. The connections that were handed out stay open.
func (l *Listener) Close() error { return l.close() }

// Serve calls run for each relay, and hangs up on it when that returns, when ctx is done, or when it stalls for longer than patience.
// It returns once the listener is closed and the last relay has left.
func (l *Listener) Serve(ctx context.Context, patience time.Duration, run func(context.Context, *Caller)) {
	var callers sync.WaitGroup
	defer callers.Wait()
	for {
		select {
		case conn := <-l.relays:
			callers.Go(func() { attend(ctx, conn, patience, run) })
		case <-l.closed:
			return
		}
	}
}
