package relay

import (
	"errors"
	"net"
	"sync"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/command/relay/wire"
)

// A sharedListener shares a socket between gRPC, whose connections Accept returns, and relays, which serveRelays takes.
type sharedListener struct {
	Socket
	relays, others chan *net.UnixConn
	failures       chan error
	closed         chan struct{}
	closeOnce      func() error
}

// share starts to sort a socket's connections by their first byte.
func share(socket Socket) *sharedListener {
	l := &sharedListener{
		Socket:   socket,
		relays:   make(chan *net.UnixConn),
		others:   make(chan *net.UnixConn),
		failures: make(chan error),
		closed:   make(chan struct{}),
	}
	l.closeOnce = sync.OnceValue(func() error {
		close(l.closed)
		return socket.Close()
	})
	go l.acceptAll()
	return l
}

func (l *sharedListener) acceptAll() {
	for {
		conn, err := l.AcceptUnix()
		if err == nil {
			go l.route(conn)
			continue
		}
		select {
		case l.failures <- err: // gRPC knows which failures will pass, and how long to wait
		case <-l.closed:
			return
		}
	}
}

func (l *sharedListener) route(conn *net.UnixConn) {
	to := l.others
	if peekByte(conn) == wire.Greeting {
		to = l.relays
	}
	select {
	case to <- conn:
	case <-l.closed:
		conn.Close()
	}
}

// peekByte leaves the byte to be read. It returns 0 for a client that waits for the server to speak, or has gone.
func peekByte(conn *net.UnixConn) byte {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0
	}
	if err := conn.SetReadDeadline(time.Now().Add(time.Second)); err != nil {
		return 0
	}
	defer conn.SetReadDeadline(time.Time{}) //nolint:errcheck // the next read will fail too
	var first [1]byte
	_ = raw.Read(func(descriptor uintptr) (done bool) {
		_, _, err := syscall.Recvfrom(int(descriptor), first[:], syscall.MSG_PEEK)
		return !errors.Is(err, syscall.EAGAIN)
	})
	return first[0]
}

// Accept returns the next connection that is not a relay's.
func (l *sharedListener) Accept() (net.Conn, error) {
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
func (l *sharedListener) Close() error { return l.closeOnce() }

// serveRelays calls serve for each relay, in a goroutine. It returns once the listener is closed and the last call has returned.
func (l *sharedListener) serveRelays(serve func(*net.UnixConn)) {
	var calls sync.WaitGroup
	defer calls.Wait()
	for {
		select {
		case conn := <-l.relays:
			calls.Go(func() { serve(conn) })
		case <-l.closed:
			return
		}
	}
}
