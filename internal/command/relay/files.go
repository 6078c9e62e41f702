package relay

// This file reads the caller's files. The daemon names paths, and the caller opens them and passes the descriptors
// over the socket. A round trip for each include would cost more than the relay saves, so the client says beforehand
// which paths it is about to try, and one round trip fetches them all.

import (
	"io/fs"
	"net"
	"os"
	"syscall"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/relay/wire"
)

// A fetchedFile has a descriptor, or the reason for none.
type fetchedFile struct {
	descriptor int
	errno      syscall.Errno
}

// A reply has a descriptor for each path that opened.
type reply struct {
	wire.Reply
	descriptors []int
}

func (c *caller) NewRequest() *client.Request {
	return &client.Request{Open: c.Open, Prefetch: c.Prefetch}
}

func (c *caller) ReadFile(path string) ([]byte, error) { return env.ReadAll(c.Open, path) }

// Prefetch fetches files in one round trip, in the place of any that were fetched before.
func (c *caller) Prefetch(searches [][]string) {
	c.opening.Lock()
	defer c.opening.Unlock()
	c.closeFetched()
	if len(searches) > 0 {
		c.fetch(searches[:min(len(searches), wire.MaxSearches)])
	}
}

// Open opens a regular file of the caller's. If it cannot tell whether there is one, it hangs up, so that no result rests on that.
func (c *caller) Open(path string) (fs.File, error) {
	c.opening.Lock()
	defer c.opening.Unlock()
	_, expected := c.fetched[path]
	if !expected {
		c.fetch([][]string{{path}})
	}
	f, answered := c.fetched[path]
	if !answered {
		c.hangUp()
		return nil, errNeedsProcess
	}
	if f.errno != 0 {
		return nil, &fs.PathError{Op: "open", Path: path, Err: f.errno}
	}
	delete(c.fetched, path)
	file := os.NewFile(uintptr(f.descriptor), path)
	if !expected && !c.admitUnexpected(file) {
		file.Close()
		c.hangUp()
		return nil, errNeedsProcess
	}
	return file, nil
}

func (c *caller) admitUnexpected(file *os.File) bool {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	return c.unexpected.take(info.Size())
}

// fetch adds to c.fetched, unless the caller has gone.
func (c *caller) fetch(searches [][]string) {
	c.record(searches, c.ask(&wire.Order{Kind: wire.Open, Searches: searches}))
}

// ask is called with c.opening held. It returns an empty reply if the caller has gone.
func (c *caller) ask(order *wire.Order) reply {
	if c.send(order) != nil {
		return reply{}
	}
	stalled := time.AfterFunc(c.stallTimeout, c.hangUp)
	defer stalled.Stop()
	select {
	case r := <-c.replies:
		return r
	case <-c.ctx.Done():
		return reply{}
	}
}

// record notes what became of each path that the caller tried.
func (c *caller) record(searches [][]string, r reply) {
	descriptors := r.descriptors
	for i := range min(len(r.Opened), len(searches)) {
		for j := range min(len(r.Opened[i]), len(searches[i])) {
			f := fetchedFile{errno: r.Opened[i][j]}
			if f.errno == 0 {
				if len(descriptors) == 0 {
					break // the daemon is at its limit of open files, so the kernel dropped the rest
				}
				f.descriptor = descriptors[0]
				descriptors = descriptors[1:]
			}
			path := searches[i][j]
			if old, again := c.fetched[path]; again {
				old.close()
			}
			c.fetched[path] = f
		}
	}
	closeAll(descriptors)
}

func (f fetchedFile) close() {
	if f.errno == 0 {
		closeAll([]int{f.descriptor})
	}
}

func closeAll(descriptors []int) {
	for _, descriptor := range descriptors {
		_ = syscall.Close(descriptor) // it was not even read
	}
}

// closeFetched is called with c.opening held.
func (c *caller) closeFetched() {
	for _, f := range c.fetched {
		f.close()
	}
	clear(c.fetched)
}

// closeFiles closes the files that the command never took, and gives back the room for those that it read.
func (c *caller) closeFiles() {
	c.opening.Lock()
	defer c.opening.Unlock()
	c.closeFetched()
	c.unexpected.release()
}

// readReplies passes the caller's replies on, and notices at once if it leaves.
func (c *caller) readReplies(messages *wire.Decoder, from *receiver) {
	defer c.hangUp()
	defer from.discard()
	for {
		message, err := messages.Reply()
		if err != nil {
			return
		}
		select {
		case c.replies <- reply{Reply: message, descriptors: from.descriptors}:
			from.descriptors = nil
		case <-c.ctx.Done():
			return
		}
	}
}

// A receiver reads a connection, and gathers the descriptors that come over it.
type receiver struct {
	conn        *net.UnixConn
	control     [64 + 4*wire.MaxSearches]byte // room for a control message's header and its descriptors
	descriptors []int
}

func (r *receiver) Read(into []byte) (int, error) {
	n, controlBytes, _, _, err := r.conn.ReadMsgUnix(into, r.control[:])
	if err != nil {
		return 0, err
	}
	messages, err := syscall.ParseSocketControlMessage(r.control[:controlBytes])
	for i := range messages {
		descriptors, _ := syscall.ParseUnixRights(&messages[i]) // a message of another sort has none
		r.descriptors = append(r.descriptors, descriptors...)
	}
	return n, err
}

func (r *receiver) discard() { closeAll(r.descriptors) }
