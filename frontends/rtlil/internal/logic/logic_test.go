package logic

import "testing"

func bits(width int32, digits string) Constant {
	return Constant{Form: Bits, Number: width, Text: digits}
}

func TestDigitsAndValue(t *testing.T) {
	for _, c := range []struct {
		name     string
		constant Constant
		digits   string
		value    int
	}{
		{"all digits", bits(6, "1xzm-0"), "1xzm-0", 32},
		{"a leading 1 is padded with 0", bits(4, "11"), "0011", 3},
		{"a leading z is repeated", bits(4, "z1"), "zzz1", 1},
		{"no digits are unknown", bits(3, ""), "xxx", 0},
		{"extra digits are dropped", bits(2, "1100"), "00", 0},
		{"a negative integer", Int(-2), "11111111111111111111111111111110", -2},
		{"a string's last byte is lowest", Text("AB"), "0100000101000010", 0x4142},
		{"a vector starts at its lowest bit", Vector([]State{One, Unknown, Zero}), "0x1", 1},
		{"a flag", Flag(true), "1", 1},
		{"absent", Constant{}, "", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := string(c.constant.AppendDigits(nil, 0, c.constant.Width())); got != c.digits {
				t.Errorf("the digits are %s, want %s", got, c.digits)
			}
			if got := c.constant.Int(); got != c.value {
				t.Errorf("the value is %d, want %d", got, c.value)
			}
			if got := c.constant.True(); got != (c.value != 0) {
				t.Errorf("True is %t", got)
			}
		})
	}
}

func TestParts(t *testing.T) {
	c := bits(8, "10110x01")
	if got := c.Field(4, 3); got != 0b011 {
		t.Errorf("bits 6 to 4 are %b", got)
	}
	if got := string(c.AppendDigits([]byte("="), 1, 4)); got != "=10x0" {
		t.Errorf("bits 4 to 1 are %s", got)
	}
	if got := string(c.AppendDigits(nil, 6, 4)); got != "0010" {
		t.Errorf("bits 9 to 6, of which two are past the width, are %s", got)
	}
}
