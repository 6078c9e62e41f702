package relay

import (
	"errors"
	"io"
	"syscall"
	"time"
	"unsafe"
)

// A socket is a blocking connection. Package net initialises too late, and its poller costs more than it saves here.
type socket int

func dial(address string) (socket, error) {
	descriptor, err := syscall.Socket(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err != nil {
		return 0, err
	}
	s := socket(descriptor)
	if err = s.setPatience(firstPatience); err == nil {
		err = syscall.Connect(descriptor, &syscall.SockaddrUnix{Name: address})
	}
	if err != nil {
		s.close()
	}
	return s, err
}

func (s socket) close() { _ = syscall.Close(int(s)) } // all that was sent has been answered, or no longer matters

// setPatience bounds each wait for the other end.
func (s socket) setPatience(patience time.Duration) error {
	limit := syscall.NsecToTimeval(int64(patience))
	return errors.Join(
		syscall.SetsockoptTimeval(int(s), syscall.SOL_SOCKET, syscall.SO_RCVTIMEO, &limit),
		syscall.SetsockoptTimeval(int(s), syscall.SOL_SOCKET, syscall.SO_SNDTIMEO, &limit),
	)
}

func (s socket) Read(into []byte) (int, error) {
	for {
		n, err := syscall.Read(int(s), into)
		switch {
		case errors.Is(err, syscall.EINTR):
		case err != nil:
			return 0, err
		case n == 0:
			return 0, io.EOF
		default:
			return n, nil
		}
	}
}

// send writes a message, with descriptors for the other end to have too.
func (s socket) send(message []byte, descriptors []int) error {
	var rights []byte
	if len(descriptors) > 0 {
		rights = syscall.UnixRights(descriptors...)
	}
	for len(message) > 0 {
		n, err := syscall.SendmsgN(int(s), message, rights, nil, 0)
		if err == nil {
			message, rights = message[n:], nil
		} else if !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
	return nil
}

func isTerminal(descriptor int) bool {
	var size [4]uint16
	_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, uintptr(descriptor), syscall.TIOCGWINSZ, uintptr(unsafe.Pointer(&size)))
	return errno == 0
}
