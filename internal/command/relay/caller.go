package relay

import (
	"bufio"
	"context"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/parallel"
)

// A caller is the process at the other end of a relay, with its command line, its files and its streams.
type caller struct {
	*wire.Command
	ctx          context.Context // is done once either end has hung up
	hangUp       context.CancelFunc
	stallTimeout time.Duration

	sending sync.Mutex
	orders  *bufio.Writer
	head    []byte // a buffer for encoding an order

	hasFiles bool // the command has written one

	replies chan reply

	opening    sync.Mutex
	fetched    map[string]fetchedFile // what the caller has opened and the command has not taken yet
	unexpected allowance              // for the files that were not prefetched, which the command reads whole
}

// serveCaller reads a relay's command line and calls run. It hangs up when that returns,
// when ctx is done, or when the caller sends or reads nothing for stallTimeout.
func serveCaller(ctx context.Context, conn *net.UnixConn, stallTimeout time.Duration, run func(*caller)) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	context.AfterFunc(ctx, func() { conn.Close() })

	from := &receiver{conn: conn}
	messages := wire.NewDecoder(from)
	stalled := time.AfterFunc(stallTimeout, hangUp)
	command, err := messages.Command()
	stalled.Stop()
	if err != nil {
		from.discard()
		return
	}

	c := &caller{
		Command:      command,
		ctx:          ctx,
		hangUp:       hangUp,
		stallTimeout: stallTimeout,
		orders:       bufio.NewWriter(deadlineWriter{conn: conn, timeout: stallTimeout}),
		replies:      make(chan reply),
		fetched:      map[string]fetchedFile{},
	}
	go c.readReplies(messages, from)
	keepAlive := time.AfterFunc(time.Second, c.keepAlive)
	defer keepAlive.Stop()
	defer c.closeFiles()
	if err := c.runRecovering(run); err != nil {
		slog.Error("a relayed command failed", "error", err)
	}
}

// runRecovering returns a panic as an error, so that one command cannot end the daemon.
func (c *caller) runRecovering(run func(*caller)) (err error) {
	defer parallel.Recover(&err)
	run(c)
	return nil
}

// keepAlive tells the caller every second that the daemon has not stalled.
func (c *caller) keepAlive() {
	for c.send(&wire.Order{Kind: wire.Wait}) == nil {
		time.Sleep(time.Second)
	}
}

// send writes an order. One that the caller will only hold back may stay in the buffer for now.
func (c *caller) send(o *wire.Order) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.head = o.AppendHead(c.head[:0])
	_, _ = c.orders.Write(c.head) // the writer keeps its first error
	_, err := c.orders.Write(o.Data)
	if err == nil && !o.Kind.IsHeld() {
		err = c.orders.Flush()
	}
	if err != nil {
		c.hangUp()
	}
	return err
}

// exit has the caller write all that it was given, and exit. Without this it runs the command itself.
func (c *caller) exit(status int) {
	if c.ctx.Err() == nil {
		_ = c.send(&wire.Order{Kind: wire.Exit, Status: status}) // it fails only if the caller has gone
	}
}

// A deadlineWriter bounds the time of each write.
type deadlineWriter struct {
	conn    net.Conn
	timeout time.Duration
}

func (w deadlineWriter) Write(data []byte) (int, error) {
	if err := w.conn.SetWriteDeadline(time.Now().Add(w.timeout)); err != nil {
		return 0, err
	}
	return w.conn.Write(data)
}
