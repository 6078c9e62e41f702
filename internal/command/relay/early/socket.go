package early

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
	if err := s.connect(address); err != nil {
		s.close()
		return 0, err
	}
	return s, nil
}

func (s socket) connect(address string) error {
	if err := s.setTimeout(firstTimeout); err != nil {
		return err
	}
	return syscall.Connect(int(s), &syscall.SockaddrUnix{Name: address})
}

func (s socket) close() { _ = syscall.Close(int(s)) } // all that was sent has been answered, or no longer matters

// setTimeout bounds each wait for the other end.
func (s socket) setTimeout(timeout time.Duration) error {
	limit := syscall.NsecToTimeval(int64(timeout))
	return errors.Join(
		syscall.SetsockoptTimeval(int(s), syscall.SOL_SOCKET, syscall.SO_RCVTIMEO, &limit),
		syscall.SetsockoptTimeval(int(s), syscall.SOL_SOCKET, syscall.SO_SNDTIMEO, &limit),
	)
}

func (s socket) Read(into []byte) (int, error) {
	for {
		n, err := syscall.Read(int(s), into)
		if errors.Is(err, syscall.EINTR) {
			continue
		}
		if err != nil {
			return 0, err
		}
		if n == 0 {
			return 0, io.EOF
		}
		return n, nil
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
		if errors.Is(err, syscall.EINTR) {
			continue
		}
		if err != nil {
			return err
		}
		message = message[n:]
		rights = nil // they went with the first bytes
	}
	return nil
}

// isTerminal asks for the size of the window, which only a terminal has.
func isTerminal(descriptor int) bool {
	var size [4]uint16
	_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, uintptr(descriptor), syscall.TIOCGWINSZ, uintptr(unsafe.Pointer(&size)))
	return errno == 0
}
