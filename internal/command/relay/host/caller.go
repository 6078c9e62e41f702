package host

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

// A Caller is the process at the other end of a relay, with its command line, its files and its streams.
type Caller struct {
	*wire.Command
	ctx      context.Context
	hangUp   context.CancelFunc
	patience time.Duration

	sending sync.Mutex
	orders  *bufio.Writer
	head    []byte

	files
}

// A patient connection gives each write so long.
type patient struct {
	net.Conn
	patience time.Duration
}

func (p patient) Write(data []byte) (int, error) {
	if err := p.SetWriteDeadline(time.Now().Add(p.patience)); err != nil {
		return 0, err
	}
	return p.Conn.Write(data)
}

func attend(ctx context.Context, conn *net.UnixConn, patience time.Duration, run func(context.Context, *Caller)) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	context.AfterFunc(ctx, func() { conn.Close() })
	c := &Caller{ctx: ctx, hangUp: hangUp, patience: patience, orders: bufio.NewWriter(patient{conn, patience}), files: newFiles()}

	from := &receiver{conn: conn}
	messages, stalled := wire.NewDecoder(from), time.AfterFunc(patience, hangUp)
	var err error
	c.Command, err = messages.Command()
	if stalled.Stop(); err != nil {
		from.discard()
		return
	}
	go c.listen(messages, from)
	defer time.AfterFunc(time.Second, c.reassure).Stop()
	defer c.forget()
	defer func() {
		if err != nil {
			slog.Error("a relayed command failed", "error", err)
		}
	}()
	defer parallel.Recover(&err)
	run(ctx, c)
}

// reassure tells the relay every second that the daemon has not stalled.
func (c *Caller) reassure() {
	for c.order(&wire.Order{Kind: wire.Wait}, now) == nil {
		time.Sleep(time.Second)
	}
}

// An urgency says whether an order may wait for others to fill the buffer.
type urgency bool

const (
	now   urgency = true
	later urgency = false
)

func (c *Caller) order(o *wire.Order, when urgency) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.head = o.AppendHead(c.head[:0])
	_, _ = c.orders.Write(c.head) // the writer keeps its first error
	_, err := c.orders.Write(o.Data)
	if err == nil && when == now {
		err = c.orders.Flush()
	}
	if err != nil {
		c.hangUp()
	}
	return err
}

// Exit has the caller write all that it was given, and exit. Without this it runs the command itself.
func (c *Caller) Exit(status int) {
	if c.ctx.Err() == nil {
		_ = c.order(&wire.Order{Kind: wire.Exit, Status: status}, now) // it has gone
	}
}
