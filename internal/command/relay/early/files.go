package early

import (
	"errors"
	"os"
	"syscall"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/sys/outfile"
	"github.com/frontd/frontd/internal/sys/stamp"
)

var errIrregular = errors.New("a relay opens only regular files")

// sendFiles answers an Open order with the first file of each search that opens.
func sendFiles(s socket, searches [][]string) error {
	var descriptors []int
	defer func() {
		for _, descriptor := range descriptors {
			_ = syscall.Close(descriptor) // it was not even read
		}
	}()
	opened := make([][]syscall.Errno, len(searches))
	for i, paths := range searches {
		for _, path := range paths {
			descriptor, err := open(path)
			if err == nil {
				opened[i] = append(opened[i], 0)
				descriptors = append(descriptors, descriptor)
				break
			}
			errno, ok := errors.AsType[syscall.Errno](err)
			if !ok || errno == syscall.EMFILE || errno == syscall.EINTR {
				return err // it says nothing about the file
			}
			opened[i] = append(opened[i], errno)
		}
	}
	return s.send(wire.Reply{Opened: opened}.Encode(), descriptors)
}

// sendStamps answers a Stat order.
func sendStamps(s socket, paths []string) error {
	stamps := make([]stamp.Stamp, len(paths))
	for i, path := range paths {
		stamps[i] = stamp.Of(path)
	}
	return s.send(wire.Reply{Stamps: stamps}.Encode(), nil)
}

// open looks before it opens, since a pipe's writer would notice.
func open(path string) (descriptor int, err error) {
	var info syscall.Stat_t
	if err := syscall.Stat(path, &info); err != nil {
		return 0, err
	}
	if info.Mode&syscall.S_IFMT != syscall.S_IFREG {
		return 0, errIrregular
	}
	return syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
}

// receiveFile carries out a Stream order. If the relay fails after all, the process writes the same file again, which does no harm.
// But it would for a device or a pipe, so for those receiveFile returns orders to be held back.
func receiveFile(order wire.Order, content wire.Payload) (later []wire.Order, err error) {
	if outfile.Replaces(order.Path) {
		return nil, outfile.Write(outfile.File{Path: order.Path, Content: content, MakeFolder: order.MakeFolder})
	}
	data := make(buffer, 0, order.Length)
	_, err = content.WriteTo(&data)
	return []wire.Order{{Kind: wire.Create, Path: order.Path}, {Kind: wire.Fill, Data: data}, {Kind: wire.Commit}}, err
}

// A buffer stands in for bytes.Buffer, which this package cannot import.
type buffer []byte

func (b *buffer) Write(data []byte) (int, error) {
	*b = append(*b, data...)
	return len(data), nil
}

// carryOut writes what the orders say, and returns the exit status.
func carryOut(orders []wire.Order) (status int) {
	const exitOther = 3 // exit.Other, which this package cannot import
	var (
		files   []outfile.File
		content *outfile.Pieces
	)
	for _, order := range orders {
		var err error
		switch order.Kind {
		case wire.Stdout:
			_, err = os.Stdout.Write(order.Data)
		case wire.Stderr:
			_, _ = os.Stderr.Write(order.Data) // it is for a person
		case wire.Create:
			content = new(outfile.Pieces)
			files = append(files, outfile.File{
				Path:          order.Path,
				Content:       content,
				OnlyIfChanged: order.OnlyIfChanged,
				MakeFolder:    order.MakeFolder,
			})
		case wire.Fill:
			*content = append(*content, order.Data)
		case wire.Commit:
			err = outfile.WriteAtEnd(files...)
			files = nil
		case wire.Exit:
			status = order.Status
		}
		if err != nil {
			_, _ = os.Stderr.WriteString("frontd: error: " + err.Error() + "\n")
			return exitOther
		}
	}
	return status
}
