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
	Reply   wire.Reply
}

func (c conversation) encode() []byte {
	return slices.Concat(c.Command.Encode(), c.Order.AppendHead(nil), c.Order.Data, c.Reply.Encode())
}

func decode(d *wire.Decoder) (c conversation, err error) {
	if c.Command, err = d.Command(); err != nil {
		return c, err
	}
	if c.Order, err = d.Order(); err != nil {
		return c, err
	}
	c.Reply, err = d.Reply()
	return c, err
}

func TestMessagesArriveWholeOrNotAtAll(t *testing.T) {
	errno := rapid.Map(rapid.Uint8(), func(n uint8) syscall.Errno { return syscall.Errno(n) })
	rapid.Check(t, func(t *rapid.T) {
		want := conversation{
			Command: new(rapid.Make[wire.Command]().Draw(t, "command")),
			Order:   rapid.Make[wire.Order]().Draw(t, "order"),
			Reply:   rapid.Make[wire.Reply]().Draw(t, "reply"),
		}
		want.Reply.Opened = rapid.SliceOf(rapid.SliceOf(errno)).Draw(t, "opened")
		want.Order.Kind = wire.Kind(rapid.IntRange(0, int(wire.Exit)).Draw(t, "kind"))
		want.Order.Status = rapid.IntRange(0, 255).Draw(t, "status")
		want.Order.Length = int(rapid.Int32Min(0).Draw(t, "length"))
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
		Reply:   wire.Reply{Opened: [][]syscall.Errno{{2, 0}}},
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

func TestAPayloadEndsWhereTheNextOrderBegins(t *testing.T) {
	for _, length := range []int{0, 1, 5000, 600_000} {
		content := bytes.Repeat([]byte("abc"), length)[:length]
		stream := wire.Order{Kind: wire.Stream, Length: length}
		exit := wire.Order{Kind: wire.Exit, Status: 7}
		encoded := slices.Concat(stream.AppendHead(nil), content, exit.AppendHead(nil))
		receive := func(encoded []byte) (got []byte, next wire.Order, err error) {
			d := wire.NewDecoder(bytes.NewReader(encoded))
			order, _ := d.Order()
			var received bytes.Buffer
			if _, err := d.Payload(order.Length).WriteTo(&received); err != nil {
				return nil, next, err
			}
			next, _ = d.Order()
			return received.Bytes(), next, nil
		}
		if got, next, err := receive(encoded); !bytes.Equal(got, content) || next.Status != exit.Status || err != nil {
			t.Errorf("%d bytes arrived as %d, before %v: %v", length, len(got), next, err)
		}
		if _, _, err := receive(encoded[:len(stream.AppendHead(nil))+length/2]); err == nil && length > 0 {
			t.Errorf("half of %d bytes were enough", length)
		}
	}
}
