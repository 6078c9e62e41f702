package wire

// MaxListBytes is how much of the list of commands a process reads.
const MaxListBytes = 512

// ListPath returns the file in which the daemon at a socket lists the commands that may be relayed to it.
func ListPath(socket string) string { return socket + ".commands" }

// EncodeList returns that file's content, which is one name to a line.
func EncodeList(names []string) []byte {
	var list []byte
	for _, name := range names {
		list = append(list, name+"\n"...)
	}
	return list
}

// ListHas reports whether a list has a name. A last line with no end does not count, since it may be half written.
func ListHas(list []byte, name string) bool {
	start := 0
	for i, c := range list {
		if c != '\n' {
			continue
		}
		if string(list[start:i]) == name {
			return true
		}
		start = i + 1
	}
	return false
}
