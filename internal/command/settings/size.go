package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A size is a number of bytes, written with or without a binary unit.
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

func (s *size) Set(text string) error {
	number, shift := cutUnit(text)
	n, err := strconv.ParseInt(number, 10, 64)
	// One bit is left spare, since the daemon adds headroom to a budget.
	if err != nil || n < 0 || n > math.MaxInt64>>(shift+1) {
		return errors.New("it must be a number of bytes, such as 1048576, 512MiB or 4G")
	}
	*s = size(n << shift)
	return nil
}

// cutUnit returns the text before a unit such as M or MiB, and the unit's power of two.
func cutUnit(text string) (number string, shift int) {
	for i, unit := range units {
		for _, suffix := range []string{string(unit), string(unit) + "iB"} {
			if number, ok := strings.CutSuffix(text, suffix); ok {
				return number, 10 * (i + 1)
			}
		}
	}
	return text, 0
}
