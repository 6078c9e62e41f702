package source

import (
	"iter"
	"strings"
)

// Closest returns the candidate that name is most likely a misspelling of, or
// "" if none is close. Of equally close ones it takes the first in sorted order.
func Closest(name string, candidates iter.Seq[string]) string {
	const longest = 100 // the distance takes quadratic time
	if len(name) > longest {
		return ""
	}
	best := ""
	allowed := min(len(name)/3, 3)
	lower := strings.ToLower(name)
	for candidate := range candidates {
		lengthDifference := max(len(candidate), len(name)) - min(len(candidate), len(name))
		if candidate == name || lengthDifference > allowed {
			continue
		}
		d := editDistance(lower, strings.ToLower(candidate))
		if d < allowed || d == allowed && (best == "" || candidate < best) {
			best = candidate
			allowed = d
		}
	}
	return best
}

// editDistance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func editDistance(a, b string) int {
	n := len(b) + 1
	// Of the usual table of distances between prefixes, only the last three rows are needed.
	rows := make([]int, 3*n)
	before, last, row := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
