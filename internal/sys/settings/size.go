package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A size is a number of bytes, such as 1048576, 512MiB, 2 gb or 1.5G. Every unit is a power of 1024.
type size int64

const units = "KMGT"

func (s *size) Type() string { return "size" }

func (s *size) String() string {
	for i := len(units); i > 0; i-- {
		unit := size(1) << (10 * i)
		if *s > 0 && *s%unit == 0 {
			return fmt.Sprintf("%d%ciB", *s/unit, units[i-1])
		}
	}
	return strconv.FormatInt(int64(*s), 10)
}

var errNotASize = errors.New("it must be a number of bytes, such as 1048576, 512MiB or 4G")

func (s *size) Set(text string) error {
	number, unit := cutNumber(strings.ToUpper(text))
	count, err := strconv.ParseFloat(number, 64)
	unitBytes, known := bytesIn(unit)
	if err != nil || !known {
		return errNotASize
	}
	bytes := count * unitBytes
	isFractionOfAByte := unitBytes == 1 && bytes != math.Trunc(bytes)
	// One bit is left spare, since the daemon adds headroom to a budget.
	if isFractionOfAByte || bytes > math.MaxInt64>>1 {
		return errNotASize
	}
	*s = size(bytes)
	return nil
}

// cutNumber splits a text such as "1.5 GB" after its number, and drops the spaces.
func cutNumber(text string) (number, rest string) {
	text = strings.TrimPrefix(strings.TrimSpace(text), "+")
	rest = strings.TrimLeft(text, "0123456789.")
	return strings.TrimSuffix(text, rest), strings.TrimSpace(rest)
}

// bytesIn takes a unit in upper case, such as M, MB, MI or MIB.
func bytesIn(unit string) (bytes float64, known bool) {
	unit = strings.TrimSuffix(unit, "B")
	if unit == "" {
		return 1, true
	}
	for i, letter := range units {
		if strings.TrimSuffix(unit, "I") == string(letter) {
			return math.Pow(1024, float64(i+1)), true
		}
	}
	return 0, false
}
