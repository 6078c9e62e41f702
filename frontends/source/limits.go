package source

import (
	"fmt"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Limit is one bound on a request's work. Its number is that of its field in frontdv1.Limits.
type Limit uint8

// The limits, which docs/limits.md describes.
const (
	SourceBytes Limit = iota + 1
	Nesting
	IncludeDepth
	Recursion
	Width
	Elements
	Records
	Steps
	MemoryBytes
	OutputBytes
	Errors
)

// bounds has each limit's default, and the ceiling that keeps it within what
// the data structures and the stack can hold. Nothing writes to it.
var bounds = [...]struct{ standard, ceiling int64 }{
	SourceBytes:  {256 << 20, 1 << 30},
	Nesting:      {2_000, 100_000},
	IncludeDepth: {200, 10_000},
	Recursion:    {20_000, 200_000},
	Width:        {1 << 20, 1 << 22},
	Elements:     {1 << 21, 1 << 22},
	Records:      {2_000_000, 100_000_000},
	Steps:        {300_000_000, 1 << 60},
	MemoryBytes:  {1 << 30, 1 << 40},
	OutputBytes:  {2 << 30, 1 << 40},
	Errors:       {20, 10_000},
}

func (l Limit) field() protoreflect.FieldDescriptor {
	return (*frontdv1.Limits)(nil).ProtoReflect().Descriptor().Fields().ByNumber(protoreflect.FieldNumber(l))
}

// Flag returns the command-line flag that sets the limit.
func (l Limit) Flag() string {
	flag, _ := proto.GetExtension(l.field().Options(), frontdv1.E_Flag).(*frontdv1.Flag)
	return "--" + flag.GetName()
}

// Limits holds a value for each Limit. The zero Limits has the defaults.
type Limits struct{ set [32]int64 }

// NewLimits checks a request's limits, which may be nil.
func NewLimits(request *frontdv1.Limits) (Limits, error) {
	var limits Limits
	if request == nil {
		return limits, nil
	}
	for l := SourceBytes; l <= Errors; l++ {
		n := request.ProtoReflect().Get(l.field()).Uint()
		if ceiling := bounds[l].ceiling; n > uint64(ceiling) {
			return Limits{}, fmt.Errorf("%s can be at most %d", l.Flag(), ceiling)
		}
		limits.set[l] = int64(n)
	}
	return limits, nil
}

// Max returns the most that the limit allows.
func (ls *Limits) Max(l Limit) int64 {
	if n := ls.set[l]; n != 0 {
		return n
	}
	return bounds[l].standard
}

// Exceeded words the diagnostic for going past a limit. What is a clause such as "the list is too long".
func (ls *Limits) Exceeded(l Limit, what string) string {
	return fmt.Sprintf("%s: the limit is %d (%s)", what, ls.Max(l), l.Flag())
}

// OutputTooLarge returns the error for going past OutputBytes. It is about the first input as a whole.
func (ls *Limits) OutputTooLarge() *Diagnostic {
	return &Diagnostic{Message: ls.Exceeded(OutputBytes, "the output is too large")}
}
