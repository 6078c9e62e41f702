package host

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/command/relay/wire"
)

// files are those that a caller has opened and the command has not taken yet.
type files struct {
	opening sync.Mutex
	fetched map[string]fetched
	replies chan reply
	unasked int64 // the bytes of the files that were not expected, which the command reads whole
}

func newFiles() files { return files{fetched: map[string]fetched{}, replies: make(chan reply)} }

// A fetched path has a descriptor, or the reason for none.
type fetched struct {
	descriptor int
	errno      syscall.Errno
}

type reply struct {
	opened      wire.Opened
	descriptors []int
}

// mostUnasked bounds what a command may read before the daemon's queue admits it. Starting up is little beside more.
const mostUnasked = 4 << 20

var errUnsuited = errors.New("the file is for the caller to read")

// Expect fetches files in one round trip, in the place of any that were expected before. See within.Daemon.
func (c *Caller) Expect(searches [][]string) {
	c.opening.Lock()
	defer c.opening.Unlock()
	c.release()
	c.fetch(searches)
}

// Open opens a regular file of the caller's. If it cannot tell whether there is one, it hangs up, so that no result rests on that.
func (c *Caller) Open(path string) (fs.File, error) {
	c.opening.Lock()
	defer c.opening.Unlock()
	_, expected := c.fetched[path]
	if !expected {
		c.fetch([][]string{{path}})
	}
	f, answered := c.fetched[path]
	switch {
	case !answered:
		c.hangUp()
		return nil, errUnsuited
	case f.errno != 0:
		return nil, &fs.PathError{Op: "open", Path: path, Err: f.errno}
	}
	delete(c.fetched, path)
	file := os.NewFile(uintptr(f.descriptor), path)
	if !expected && !c.admits(file) {
		file.Close()
		c.hangUp()
		return nil, errUnsuited
	}
	return file, nil
}

func (c *Caller) admits(file *os.File) bool {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	c.unasked += info.Size()
	return c.unasked <= mostUnasked
}

// fetch adds to the files, unless the caller has gone.
func (c *Caller) fetch(searches [][]string) {
	if c.order(&wire.Order{Kind: wire.Open, Searches: searches}, now) != nil {
		return
	}
	defer time.AfterFunc(c.patience, c.hangUp).Stop()
	var r reply
	select {
	case r = <-c.replies:
	case <-c.ctx.Done():
		return
	}
	for i, tried := range r.opened[:min(len(r.opened), len(searches))] {
		for j, errno := range tried[:min(len(tried), len(searches[i]))] {
			f := fetched{errno: errno}
			if errno == 0 && len(r.descriptors) == 0 {
				break // the daemon had no room for it
			} else if errno == 0 {
				f.descriptor, r.descriptors = r.descriptors[0], r.descriptors[1:]
			}
			if old, again := c.fetched[searches[i][j]]; again {
				old.close()
			}
			c.fetched[searches[i][j]] = f
		}
	}
	closeAll(r.descriptors)
}

func (f fetched) close() {
	if f.errno == 0 {
		closeAll([]int{f.descriptor})
	}
}

func closeAll(descriptors []int) {
	for _, descriptor := range descriptors {
		_ = syscall.Close(descriptor) // it was not even read
	}
}

func (c *Caller) release() {
	for _, f := range c.fetched {
		f.close()
	}
	clear(c.fetched)
}

// forget closes the files that were never taken.
func (c *Caller) forget() {
	c.opening.Lock()
	defer c.opening.Unlock()
	c.release()
}

// listen passes the caller's replies on, and notices at once if it leaves.
func (c *Caller) listen(messages *wire.Decoder, from *receiver) {
	defer c.hangUp()
	defer from.discard()
	for {
		opened, err := messages.Opened()
		if err != nil {
			return
		}
		select {
		case c.replies <- reply{opened, from.descriptors}:
			from.descriptors = nil
		case <-c.ctx.Done():
			return
		}
	}
}

// A receiver reads a connection, and gathers the descriptors that come over it.
type receiver struct {
	conn        *net.UnixConn
	control     [64 + 4*wire.MostSearches]byte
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
