package ctoir

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The tests of frontends/ir run translated programs. This shows the form of the text.
func TestLiveVariablesBecomeArguments(t *testing.T) {
	got, err := Translate(`
define internal i32 @f(i32 %0, i1 %1) {
  br i1 %1, label %3, label %4
3:
  br label %4
4:
  %5 = phi i32 [ -1, %2 ], [ 7, %3 ]
  %6 = add nsw i32 %5, %0
  ret i32 %6
}
`, Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := `func f returns i32 !private
    arg %0 i32
    arg %1 i8
    if %1 goto L3 %0
    goto L4 4294967295i32 %0
block L3
    arg %0 i32
    goto L4 7i32 %0
block L4
    arg %5 i32
    arg %0 i32
    %:t1 = add %5 %0
    %6 = mov %:t1
    return %6
endfunc
`
	if diff := cmp.Diff(want, got[max(0, strings.Index(got, "func f")):]); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestUnsupported(t *testing.T) {
	for instruction, cause := range map[string]string{
		"%2 = load <4 x i32>, ptr %0":                 "a vector",
		"%2 = load i128, ptr %0":                      "16 bytes",
		"%2 = load atomic i8, ptr %0 seq_cst":         "atomics",
		"%2 = alloca i8, i64 %0":                      "variable length",
		"%2 = call i8 @llvm.bitreverse.i8(i8 %0)":     "llvm.bitreverse",
		"indirectbr ptr %0, [label %1, label %other]": "indirectbr",
	} {
		_, err := Translate("define void @f(ptr %0) {\n  "+instruction+"\n}\n", Options{})
		if !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want an error about %s", instruction, err, cause)
		}
	}
}
