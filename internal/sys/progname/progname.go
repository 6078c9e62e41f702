// Package progname turns the name that frontd was started under into a command, so that
// a link to frontd can take the place of another tool.
//
// The relay's early package imports it, so it may not import strings or path/filepath.
package progname

// Own is a name under which frontd is only itself. A daemon is started under it, whatever its file is called.
const Own = "frontd"

const tblgenSuffix = "-tblgen"

// Arguments returns frontd's arguments for a process's whole command line, which begins with the program's name.
func Arguments(commandLine []string) []string {
	if len(commandLine) == 0 {
		return nil
	}
	return append(command(base(commandLine[0])), commandLine[1:]...)
}

func command(name string) []string {
	switch {
	case name == "yosys":
		return []string{"yosys"}
	case name == "antlr", name == "runantlr":
		return []string{"antlr"}
	case IsTblgen(name):
		return []string{"launch", name}
	}
	return []string{} // not nil, which cobra would take to mean os.Args
}

// IsTblgen reports whether a program has the name of a TableGen tool, such as mlir-tblgen or llvm-tblgen-19.
func IsTblgen(program string) bool {
	end := len(program)
	for end > 0 && ('0' <= program[end-1] && program[end-1] <= '9' || program[end-1] == '.') {
		end--
	}
	return hasSuffix(program, tblgenSuffix) || end < len(program) && hasSuffix(program[:end], tblgenSuffix+"-")
}

func base(path string) string {
	for i := len(path); i > 0; i-- {
		if path[i-1] == '/' {
			return path[i:]
		}
	}
	return path
}

func hasSuffix(s, suffix string) bool {
	return len(s) >= len(suffix) && s[len(s)-len(suffix):] == suffix
}
