package value

import (
	"cmp"
	"strings"
)

// CompareNatural orders names as llvm-tblgen does when it lists a class's defs, so that R9 comes
// before R10. Of two runs of digits the shorter is less. Anything else is compared byte by byte.
func CompareNatural(a, b string) int {
	for a != "" && b != "" {
		m, n := leadingDigits(a), leadingDigits(b)
		if m == 0 || n == 0 {
			m, n = 1, 1
		}
		if order := cmp.Or(m-n, strings.Compare(a[:m], b[:n])); order != 0 {
			return order
		}
		a, b = a[m:], b[n:]
	}
	return len(a) - len(b)
}

func leadingDigits(text string) (n int) {
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n
}
