package library

import "strings"

// A Role is the job of one of a register's control ports.
type Role uint8

// The roles.
const (
	Clock  Role = iota
	Enable      // of a latch too
	AsyncReset
	SyncReset
	AsyncLoad // of the port AD
	Set       // Set and Clear have a bit for each of the register's
	Clear
	RoleCount
)

// A Register describes a flip-flop or a latch. Its data ports are D, if it has one, and Q.
type Register struct {
	// Controls has a Control with no Port for each role that the register lacks.
	Controls [RoleCount]Control
	// EnableOverReset says that the synchronous reset waits for the enable.
	EnableOverReset bool
	// Gate is set for a one-bit type such as $_DFF_PN0_, whose name has the polarities and the reset value.
	// A word-level type such as $adff has them in parameters.
	Gate     bool
	ResetsTo bool // of a gate
}

// A Control is a control port. A word's polarity is the parameter Port+"_POLARITY".
type Control struct {
	Port       string
	ActiveHigh bool // of a gate
}

// A registerKind names the word-level and the gate-level type with the same controls, in the order of the gate's letters.
type registerKind struct {
	word, gate string
	roles      []Role
}

var registerKinds = []registerKind{
	{"$sr", "SR", []Role{Set, Clear}},
	{"$dff", "DFF", []Role{Clock}},
	{"$dffe", "DFFE", []Role{Clock, Enable}},
	{"$adff", "DFF", []Role{Clock, AsyncReset}},
	{"$adffe", "DFFE", []Role{Clock, AsyncReset, Enable}},
	{"$aldff", "ALDFF", []Role{Clock, AsyncLoad}},
	{"$aldffe", "ALDFFE", []Role{Clock, AsyncLoad, Enable}},
	{"$dffsr", "DFFSR", []Role{Clock, Set, Clear}},
	{"$dffsre", "DFFSRE", []Role{Clock, Set, Clear, Enable}},
	{"$sdff", "SDFF", []Role{Clock, SyncReset}},
	{"$sdffe", "SDFFE", []Role{Clock, SyncReset, Enable}},
	{"$sdffce", "SDFFCE", []Role{Clock, SyncReset, Enable}},
	{"$dlatch", "DLATCH", []Role{Enable}},
	{"$adlatch", "DLATCH", []Role{Enable, AsyncReset}},
	{"$dlatchsr", "DLATCHSR", []Role{Enable, Set, Clear}},
}

var (
	wordPorts = [RoleCount]string{"CLK", "EN", "ARST", "SRST", "ALOAD", "SET", "CLR"}
	gatePorts = [RoleCount]string{"C", "E", "R", "R", "L", "S", "R"}
)

func registers() []*Cell {
	var all []*Cell
	for _, kind := range registerKinds {
		all = append(all, kind.wordCell())
		all = kind.appendGates(all, Register{Gate: true, EnableOverReset: kind.word == "$sdffce"}, "", kind.roles)
	}
	return all
}

// ports returns the ports in the notation of families, with width after each that has a bit for each of the register's.
func (k registerKind) ports(names *[RoleCount]string, width string) string {
	words := []string{">Q" + width}
	if k.word != "$sr" {
		words = append(words, "D"+width)
	}
	for _, role := range k.roles {
		switch role {
		case Set, Clear:
			words = append(words, names[role]+width)
		case AsyncLoad:
			words = append(words, names[role], "AD"+width)
		default:
			words = append(words, names[role])
		}
	}
	return strings.Join(words, " ")
}

func (k registerKind) wordCell() *Cell {
	register := &Register{EnableOverReset: k.word == "$sdffce"}
	var parameters []string
	for _, role := range k.roles {
		register.Controls[role].Port = `\` + wordPorts[role]
		parameters = append(parameters, wordPorts[role]+"_POLARITY")
		if role == AsyncReset || role == SyncReset {
			parameters = append(parameters, wordPorts[role]+"_VALUE:WIDTH")
		}
	}
	cell := describe(k.word, k.ports(&wordPorts, ":WIDTH"), strings.Join(parameters, " "))
	cell.Register = register
	return cell
}

// appendGates adds a gate for each choice of polarities and reset value for the roles that are left.
func (k registerKind) appendGates(all []*Cell, register Register, letters string, roles []Role) []*Cell {
	if len(roles) == 0 {
		cell := describe("$_"+k.gate+"_"+letters+"_", k.ports(&gatePorts, ""), "")
		cell.Register = &register
		return append(all, cell)
	}
	role := roles[0]
	choices := []string{"N", "P"}
	if role == AsyncReset || role == SyncReset {
		choices = []string{"N0", "N1", "P0", "P1"}
	}
	for _, choice := range choices {
		register.Controls[role] = Control{Port: `\` + gatePorts[role], ActiveHigh: choice[0] == 'P'}
		if len(choice) > 1 {
			register.ResetsTo = choice[1] == '1'
		}
		all = k.appendGates(all, register, letters+choice, roles[1:])
	}
	return all
}
