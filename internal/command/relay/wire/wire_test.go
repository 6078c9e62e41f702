package wire_test

import (
	"bytes"
	"slices"
	"syscall"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

// A conversation has one message of each sort.
type conversation struct {
	Command *wire.Command
	Order   wire.Order
	Opened  wire.Opened
}

func (c conversation) encode() []byte {
	return slices.Concat(c.Command.Encode(), c.Order.AppendHead(nil), c.Order.Data, c.Opened.Encode())
}

func decode(d *wire.Decoder) (c conversation, err error) {
	if c.Command, err = d.Command(); err != nil {
		return c, err
	}
	if c.Order, err = d.Order(); err != nil {
		return c, err
	}
	c.Opened, err = d.Opened()
	return c, err
}

func TestMessagesArriveWholeOrNotAtAll(t *testing.T) {
	errno := rapid.Map(rapid.Uint8(), func(n uint8) syscall.Errno { return syscall.Errno(n) })
	rapid.Check(t, func(t *rapid.T) {
		want := conversation{
			Command: new(rapid.Make[wire.Command]().Draw(t, "command")),
			Order:   rapid.Make[wire.Order]().Draw(t, "order"),
			Opened:  rapid.SliceOf(rapid.SliceOf(errno)).Draw(t, "opened"),
		}
		want.Order.Kind = wire.Kind(rapid.IntRange(0, int(wire.Exit)).Draw(t, "kind"))
		want.Order.Status = rapid.IntRange(0, 255).Draw(t, "status")
		encoded := want.encode()
		got, err := decode(wire.NewDecoder(iotest.HalfReader(bytes.NewReader(encoded))))
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" || err != nil {
			t.Fatal(diff, err)
		}
		cut := rapid.IntRange(0, len(encoded)-1).Draw(t, "cut")
		if _, err := decode(wire.NewDecoder(bytes.NewReader(encoded[:cut]))); err == nil {
			t.Fatalf("%d of %d bytes were enough", cut, len(encoded))
		}
	})
}

func TestAListHasOnlyWholeNames(t *testing.T) {
	list := append(wire.EncodeList([]string{"parse", "tblgen"}), "half"...)
	for name, want := range map[string]bool{"parse": true, "tblgen": true, "gen": false, "pars": false, "half": false, "": false} {
		if wire.ListHas(list, name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	f.Add(conversation{
		Command: &wire.Command{Args: []string{"tblgen", "a.td"}},
		Order:   wire.Order{Kind: wire.Open, Searches: [][]string{{"a.td"}}},
		Opened:  wire.Opened{{2, 0}},
	}.encode())
	f.Add([]byte{wire.Greeting, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff})
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := decode(wire.NewDecoder(bytes.NewReader(data)))
		if err != nil {
			return
		}
		second, err := decode(wire.NewDecoder(bytes.NewReader(first.encode())))
		if diff := cmp.Diff(first, second); diff != "" || err != nil {
			t.Error(diff, err)
		}
	})
}
