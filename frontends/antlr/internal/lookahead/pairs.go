package lookahead

// A block with n alternatives has n*n pairs of them, which is too many for a rule that lists 20,000 keywords.
// This file finds the pairs that need comparing.

// manyPaths is how many paths are worth sorting into groups. That changes the order in which sets are
// worked out and conflicts are reported, so it is kept for blocks far larger than those of usual grammars.
const manyPaths = 1000

// comparePairs compares each alternative with those after it.
func (a *Analyzer) comparePairs(d *Decision, paths []path) {
	c := comparison{Analyzer: a, decision: d, paths: paths}
	a.meter().Spend(len(paths))
	for j := 1; j < len(paths); j++ {
		c.compare(0, j)
	}
	if len(paths) <= 2 {
		return
	}
	rest := make([]int, len(paths)-1)
	for i := range rest {
		rest[i] = i + 1
	}
	c.compareAll(rest, 1)
}

// A comparison is that of the alternatives of one block, which it refers to by their indices.
type comparison struct {
	*Analyzer
	decision *Decision
	paths    []path
}

func (c comparison) compare(i, j int) {
	b := c.decision.Block
	if c.ambiguous(&c.paths[i], &c.paths[j]) && !firstIsMeantToWin(b, b.Alts[i], b.Alts[j]) {
		c.reportConflict(c.decision, i+1, j+1, &c.paths[i], &c.paths[j])
	}
}

// compareAll compares each pair of some paths, which have the same sets before depth k.
func (c comparison) compareAll(indices []int, k int) {
	indices = c.overlapping(indices, k)
	if len(indices) > manyPaths && k < c.g.K {
		if groups, disjoint := c.groupBySet(indices, k); disjoint {
			c.meter().Enter(tooDeep)
			for _, group := range groups {
				c.compareAll(group, k+1)
			}
			c.meter().Leave()
			return
		}
	}
	for n, i := range indices {
		c.meter().Spend(len(indices) - n)
		for _, j := range indices[n+1:] {
			c.compare(i, j)
		}
	}
}

// overlapping leaves out the paths whose set at a depth has nothing in common with another's.
func (c comparison) overlapping(indices []int, k int) (kept []int) {
	once, twice := c.newWalk(false), c.newWalk(false)
	for _, i := range indices {
		x := c.ahead(&c.paths[i], k)
		for word := x.start; word < x.end; word++ {
			twice.classes[word] |= once.classes[word] & x.classes[word]
			once.classes[word] |= x.classes[word]
		}
		twice.open = twice.open || once.open && x.open
		once.open = once.open || x.open
	}
	shared := depthSet{walk: twice, end: len(twice.classes)}
	for _, i := range indices {
		if shared.intersects(c.ahead(&c.paths[i], k)) {
			kept = append(kept, i)
		}
	}
	c.release(once)
	c.release(twice)
	return kept
}

// groupBySet groups the paths that have the same set at a depth, and reports whether no two groups' sets overlap.
func (c comparison) groupBySet(indices []int, k int) (groups [][]int, disjoint bool) {
	type key struct {
		classes string
		open    bool
	}
	groupOf := map[key]int{}
	var firsts []int
	for _, i := range indices {
		x := c.ahead(&c.paths[i], k)
		set := key{classes: string(x.classes.appendKey(nil)), open: x.open}
		if _, known := groupOf[set]; !known {
			groupOf[set] = len(groups)
			groups = append(groups, nil)
			firsts = append(firsts, i)
		}
		groups[groupOf[set]] = append(groups[groupOf[set]], i)
	}
	return groups, len(c.overlapping(firsts, k)) == 0
}
