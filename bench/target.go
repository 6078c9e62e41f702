package main

import (
	"errors"
	"fmt"
)

// A target returns an error if a row's figures fall short of it. A nil target asks for nothing.
type target func(figures) error

// faster asks that frontd be so many times as fast as the reference.
func faster(times float64) target {
	return func(f figures) error {
		if f.speedup() < times {
			return fmt.Errorf("%.3gx as fast, and the target is %.3gx", f.speedup(), times)
		}
		return nil
	}
}

// memoryWithin asks that frontd's peak be at most so many times the reference's.
func memoryWithin(times float64) target {
	return func(f figures) error {
		ratio := float64(f.frontd.peak) / float64(f.reference.peak)
		if ratio > times {
			return fmt.Errorf("%.3gx the memory, and the target is %.3gx", ratio, times)
		}
		return nil
	}
}

// memoryUnder asks that frontd's peak be under so many bytes.
func memoryUnder(bytes int64) target {
	return func(f figures) error {
		if f.frontd.peak >= bytes {
			return fmt.Errorf("%s of memory, and the target is under %s", mebibytes(f.frontd.peak), mebibytes(bytes))
		}
		return nil
	}
}

func both(first, second target) target {
	return func(f figures) error {
		return errors.Join(first(f), second(f))
	}
}

// inProportion is for a row whose frontd side has ten times the input of its reference side.
var inProportion = both(faster(0.08), memoryWithin(12))
