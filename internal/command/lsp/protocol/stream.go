// Package protocol has the part of the Language Server Protocol, version 3.17, that frontd speaks: its messages and their framing.
//
// It is written out here because every command pays for every package that the binary holds, and a library has the whole protocol.
package protocol

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
)

// A Message is a request, a notification or a response of JSON-RPC 2.0.
type Message struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id,omitempty"` // absent in a notification
	Method  string          `json:"method,omitempty"`
	Params  json.RawMessage `json:"params,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   *Error          `json:"error,omitempty"`
}

// An Error is the response to a request that failed.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an error with a code.
func Errorf(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// A Code is a kind of error.
type Code int

// The codes.
const (
	ParseError           Code = -32700
	InvalidRequest       Code = -32600
	MethodNotFound       Code = -32601
	InvalidParams        Code = -32602
	ServerNotInitialized Code = -32002
	RequestCancelled     Code = -32800
	RequestFailed        Code = -32803
)

// maxMessageBytes has room for a file at the default limit on source bytes, with its escapes.
const maxMessageBytes = 512 << 20

// A Stream carries messages both ways. One goroutine may read, and any number may write.
type Stream struct {
	in *bufio.Reader

	writing sync.Mutex
	out     io.Writer
}

// NewStream returns a stream on a reader and a writer.
func NewStream(in io.Reader, out io.Writer) *Stream {
	return &Stream{in: bufio.NewReaderSize(in, 64<<10), out: out}
}

// Read returns the next message. After an *Error, which is about a malformed one, the stream can still be read.
// The message is then what could be made out of it, which may have its ID.
func (s *Stream) Read() (m Message, err error) {
	length, err := s.readHeader()
	if err != nil {
		return m, err
	}
	if length > maxMessageBytes {
		if _, err := io.CopyN(io.Discard, s.in, length); err != nil {
			return m, err
		}
		return m, Errorf(InvalidRequest, "the message has %d bytes: the limit is %d", length, maxMessageBytes)
	}
	var body bytes.Buffer // it grows with what arrives, whatever the header says
	if _, err := io.CopyN(&body, s.in, length); err != nil {
		return m, err
	}
	return decode(body.Bytes())
}

func decode(body []byte) (m Message, err error) {
	err = json.Unmarshal(body, &m)
	if _, malformed := errors.AsType[*json.SyntaxError](err); malformed {
		return Message{}, Errorf(ParseError, "the message is not JSON: %v", err)
	}
	if len(m.ID) > 0 && bytes.ContainsAny(m.ID[:1], "{[tf") {
		return Message{}, Errorf(InvalidRequest, "a message's id must be a number or a string")
	}
	if err != nil {
		return m, Errorf(InvalidRequest, "the message is not one of JSON-RPC: %v", err)
	}
	if m.Method == "" && m.Result == nil && m.Error == nil {
		return m, Errorf(InvalidRequest, "the message has no method")
	}
	return m, nil
}

// readHeader returns the length of the next message. The field is looked for anywhere in a line, since
// the body of a message with a bad header is followed by the next header with no line end in between.
func (s *Stream) readHeader() (length int64, err error) {
	const field = "content-length:"
	length = -1
	for lines := 0; ; {
		line, err := s.in.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return 0, err
		}
		line = bytes.ToLower(bytes.TrimSpace(line))
		switch i := bytes.LastIndex(line, []byte(field)); {
		case i >= 0:
			lines++
			length, err = strconv.ParseInt(string(bytes.TrimSpace(line[i+len(field):])), 10, 64)
			if err != nil {
				length = -1
			}
		case len(line) > 0:
			lines++
		case length >= 0:
			return length, nil
		case lines > 0:
			return 0, Errorf(ParseError, "the message has no valid Content-Length")
		}
	}
}

// Send writes a request, or a notification if the ID is nil.
func (s *Stream) Send(id json.RawMessage, method string, params any) error {
	encoded, err := json.Marshal(params)
	if err != nil {
		return err
	}
	return s.write(Message{ID: id, Method: method, Params: encoded})
}

// Reply writes the result of a request.
func (s *Stream) Reply(id json.RawMessage, result any) error {
	encoded, err := json.Marshal(result)
	if err != nil {
		return err
	}
	return s.write(Message{ID: id, Result: encoded})
}

// Refuse writes the error of a request, whose ID is nil if it could not be read.
func (s *Stream) Refuse(id json.RawMessage, reason *Error) error {
	if id == nil {
		id = json.RawMessage("null")
	}
	return s.write(Message{ID: id, Error: reason})
}

func (s *Stream) write(m Message) error {
	m.Version = "2.0"
	body, err := json.Marshal(m)
	if err != nil {
		return err
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	_, err = fmt.Fprintf(s.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
	return err
}
