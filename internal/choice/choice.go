// Package choice has the value of a flag that takes one of a few words, such as --format.
package choice

import (
	"errors"
	"slices"
	"strings"
)

// A Value is a pflag.Value.
type Value struct {
	Chosen  string
	choices []string
}

// Of returns a value whose default is the first choice.
func Of(choices ...string) *Value {
	return &Value{Chosen: choices[0], choices: choices}
}

func (v *Value) String() string { return v.Chosen }

// Type is what the help shows after the flag's name.
func (v *Value) Type() string { return "format" }

// Set fails for a word that is not one of the choices.
func (v *Value) Set(word string) error {
	if !slices.Contains(v.choices, word) {
		return errors.New("it must be one of " + strings.Join(v.choices, ", "))
	}
	v.Chosen = word
	return nil
}
