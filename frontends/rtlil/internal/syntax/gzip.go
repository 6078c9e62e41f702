package syntax

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/frontd/frontd/frontends/source"
)

// isCompressed goes by gzip's first two bytes, with which no RTLIL can start.
func isCompressed(content string) bool { return strings.HasPrefix(content, "\x1f\x8b") }

// decompress returns the text in a gzip file. The limit on a source's size applies to that.
func decompress(content string, limits *source.Limits) (string, error) {
	limit := limits.Max(source.SourceBytes)
	var text strings.Builder
	reader, err := gzip.NewReader(strings.NewReader(content))
	if err == nil {
		text.Grow(int(min(statedSize(content), limit)))
		_, err = io.Copy(&text, io.LimitReader(reader, limit))
	}
	if err == nil {
		err = checkEnd(reader)
	}
	switch {
	case errors.Is(err, errMoreText):
		return "", errors.New(limits.Exceeded(source.SourceBytes, "the file is too large once it is decompressed"))
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "", errors.New("the compressed file is cut short")
	case err != nil:
		return "", fmt.Errorf("the compressed file is damaged: %w", err)
	}
	return text.String(), nil
}

var errMoreText = errors.New("there is more text")

func checkEnd(reader io.Reader) error {
	_, err := io.ReadFull(reader, make([]byte, 1))
	switch {
	case err == nil:
		return errMoreText
	case errors.Is(err, io.EOF):
		return nil
	}
	return err
}

// statedSize returns the size that a gzip file's last four bytes give, or 0 if that cannot be true.
func statedSize(content string) int64 {
	const greatestRatio = 1032 // of the deflate format
	var size int64
	for i := range 4 {
		size = size<<8 | int64(content[len(content)-1-i])
	}
	if size > greatestRatio*int64(len(content)) {
		return 0
	}
	return size
}
