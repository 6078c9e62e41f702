package endpoint

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"google.golang.org/grpc/metadata"
)

// Headers reads NAME=VALUE from each of some lines, and then from each line of a file, unless that is "".
// Any of them may be a secret, so its errors quote none.
func Headers(lines []string, file string) (metadata.MD, error) {
	if file != "" {
		content, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		text := strings.TrimPrefix(string(content), "\uFEFF")
		lines = slices.AppendSeq(slices.Clone(lines), strings.Lines(text))
	}
	all := metadata.MD{}
	for i, line := range lines {
		if strings.TrimSpace(line) == "" {
			continue
		}
		name, value, isPair := strings.Cut(line, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		value = strings.TrimSpace(value)
		if !isPair || !isHeaderName(name) || !IsHeaderValue(value) {
			return nil, fmt.Errorf("header %d is not NAME=VALUE in printable ASCII", i+1)
		}
		all.Append(name, value)
	}
	return all, nil
}

func isHeaderName(name string) bool {
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-_.") == ""
}
