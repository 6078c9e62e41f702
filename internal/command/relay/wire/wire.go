// Package wire has the messages between the two halves of the relay. Package early limits what it may import.
//
// Both ends are one build, so the encoding has no versions. A number is four bytes, and a string or a list follows its length.
package wire

import (
	"syscall"

	"github.com/frontd/frontd/internal/sys/stamp"
)

// Greeting is the calling process's first byte. No HTTP/2 connection begins with it.
const Greeting = 0xfd

// The bounds on a message.
const (
	MaxBytes    = 1 << 20 // in a string
	MaxSearches = 128     // in an order; Linux passes 253 descriptors at a time
)

// A Command is what the calling process sends first.
type Command struct {
	Args                           []string
	StdoutTerminal, StderrTerminal bool
	Environment                    []string
	Dir                            string // the working folder, or "" if it has been removed
}

// A Kind says what an order asks.
type Kind int

// The calling process carries these out at once.
const (
	Wait Kind = iota // the daemon is still at work
	Open             // open the first file that it can of each of Searches, and reply with Opened
	Stat             // reply with the Stamps of Paths
	Show             // print Data on standard error
	// Stream has Length bytes after it, which are the whole of the file at Path. It spares the process the memory for a large file.
	Stream
)

// It holds these back until the last one comes.
const (
	Stdout Kind = Stream + 1 + iota // print Data
	Stderr                          // likewise
	Create                          // begin the file at Path
	Fill                            // add Data to it
	Commit                          // write the files that were begun, all or none
	Exit                            // exit with Status
)

// IsHeld reports whether the calling process does nothing about such an order until Exit comes.
func (k Kind) IsHeld() bool { return Stdout <= k && k < Exit }

// An Order is a message from the daemon.
type Order struct {
	Kind                      Kind
	Searches                  [][]string
	Paths                     []string
	Path                      string
	OnlyIfChanged, MakeFolder bool
	Status, Length            int
	Data                      []byte
}

// A Reply answers an Open or a Stat order.
type Reply struct {
	// Opened has, for each search, the outcome of each path that was tried. For each 0, a descriptor comes with the message.
	Opened [][]syscall.Errno
	Stamps []stamp.Stamp
}

// Encode returns the command, with the greeting before it.
func (c *Command) Encode() []byte {
	b := appendStrings([]byte{Greeting}, c.Args)
	b = appendBool(b, c.StdoutTerminal)
	b = appendBool(b, c.StderrTerminal)
	b = appendStrings(b, c.Environment)
	return appendString(b, c.Dir)
}

// Command reads the greeting and a command.
func (d *Decoder) Command() (*Command, error) {
	if greeting := d.take(1); d.err == nil && greeting[0] != Greeting {
		return nil, errMalformed
	}
	c := &Command{
		Args:           d.strings(),
		StdoutTerminal: d.bool(),
		StderrTerminal: d.bool(),
		Environment:    d.strings(),
		Dir:            d.string(),
	}
	return c, d.err
}

// AppendHead appends all of an order but the bytes of Data, which follow.
func (o *Order) AppendHead(b []byte) []byte {
	b = appendNumber(b, o.Kind)
	b = appendList(b, o.Searches, appendStrings)
	b = appendStrings(b, o.Paths)
	b = appendString(b, o.Path)
	b = appendBool(b, o.OnlyIfChanged)
	b = appendBool(b, o.MakeFolder)
	b = appendNumber(b, o.Status)
	b = appendNumber(b, o.Length)
	return appendNumber(b, len(o.Data))
}

// Order reads an order.
func (d *Decoder) Order() (Order, error) {
	o := Order{
		Kind:          Kind(d.number()),
		Searches:      list(d, d.strings),
		Paths:         d.strings(),
		Path:          d.string(),
		OnlyIfChanged: d.bool(),
		MakeFolder:    d.bool(),
		Status:        d.number(),
		Length:        d.number(),
		Data:          d.bytes(),
	}
	if d.err == nil && o.Kind > Exit {
		return o, errMalformed
	}
	return o, d.err
}

// Encode returns the reply.
func (r Reply) Encode() []byte {
	b := appendList(nil, r.Opened, func(b []byte, tried []syscall.Errno) []byte {
		return appendList(b, tried, appendNumber)
	})
	return appendList(b, r.Stamps, appendStamp)
}

// Reply reads a reply.
func (d *Decoder) Reply() (Reply, error) {
	errno := func() syscall.Errno { return syscall.Errno(d.number()) }
	search := func() []syscall.Errno { return list(d, errno) }
	r := Reply{Opened: list(d, search), Stamps: list(d, d.stamp)}
	return r, d.err
}

func appendStamp(b []byte, s stamp.Stamp) []byte {
	for _, n := range [...]uint64{s.Mode, s.Device, s.Inode, s.Size, s.Modified, s.Changed} {
		b = appendWide(b, n)
	}
	return appendBool(b, s.IsLink)
}

func (d *Decoder) stamp() stamp.Stamp {
	return stamp.Stamp{
		Mode:     d.wide(),
		Device:   d.wide(),
		Inode:    d.wide(),
		Size:     d.wide(),
		Modified: d.wide(),
		Changed:  d.wide(),
		IsLink:   d.bool(),
	}
}
