package render

import (
	"slices"
	"strings"
)

func (r *run) elements(x any) list {
	switch x := x.(type) {
	case list:
		r.Spend(len(x))
		return x
	case bits:
		return r.elements(list(x))
	}
	r.mismatch("a list", x)
	return nil
}

// present keeps the nil of a template's source, or of a failed index, out of lists and dicts.
func present(x any) any {
	if x == nil {
		return unset(false)
	}
	return x
}

func (r *run) list(elements ...any) list {
	all := r.newList(len(elements))
	for _, x := range elements {
		all = append(all, present(x))
	}
	return all
}

// append leaves its list as it was. It takes the room after the list if no other append has, so a loop of them is linear.
func (r *run) append(to, x any) list {
	l, ok := to.(list)
	if !ok {
		r.mismatch("a list", to)
	}
	// No element is ever nil, so nil after the list means that the room is still free.
	spare := l[len(l):cap(l)]
	if len(spare) == 0 || spare[0] != nil {
		l = append(r.newList(2*len(l)+1), l...)
	}
	return append(l, present(x))
}

func (r *run) concat(lists ...any) list {
	n := 0
	for _, l := range lists {
		n += len(r.elements(l))
	}
	all := r.newList(n)
	for _, l := range lists {
		all = append(all, r.elements(l)...)
	}
	return all
}

func (r *run) reverse(x any) list {
	l := r.concat(x)
	slices.Reverse(l)
	return l
}

func (r *run) first(x any) any { return r.nonEmpty(x)[0] }
func (r *run) last(x any) any  { return r.nonEmpty(x)[len(r.elements(x))-1] }

func (r *run) nonEmpty(x any) list {
	l := r.elements(x)
	if len(l) == 0 {
		r.Fail(nil, "the list is empty")
	}
	return l
}

func (r *run) filter(x any, keep func(any) bool) list {
	kept := list{}
	for _, element := range r.elements(x) {
		r.Spend(stepsPerNode / 2)
		if keep(element) {
			r.Charge(bytesPerElement)
			kept = append(kept, element)
		}
	}
	return kept
}

func (r *run) uniq(x any) list {
	seen := map[identity]bool{}
	return r.filter(x, func(element any) bool {
		id := r.identify(element)
		isNew := !seen[id]
		seen[id] = true
		return isNew
	})
}

// follow returns what a path such as "Type.Size" leads to.
func (r *run) follow(path string, x any) any {
	for name := range strings.SplitSeq(path, ".") {
		r.Spend(stepsPerNode / 2)
		x = r.member(name, x)
	}
	return x
}

func (r *run) where(path string, wanted, x any) list {
	return r.filter(x, func(element any) bool { return r.equal(r.follow(path, element), wanted) })
}

func (r *run) pluck(path string, x any) list {
	l := r.concat(x)
	for i, element := range l {
		l[i] = r.follow(path, element)
	}
	return l
}

func (r *run) sort(x any) list {
	l := r.concat(x)
	slices.SortStableFunc(l, func(a, b any) int {
		r.Spend(2)
		return r.compare(a, b)
	})
	return l
}

// sortBy takes paths and then the list. Elements that tie keep their order.
func (r *run) sortBy(first any, rest ...any) list {
	if len(rest) == 0 {
		r.Fail(nil, "sortBy takes one or more fields and then a list")
	}
	l := r.concat(rest[len(rest)-1])
	paths := append([]any{first}, rest[:len(rest)-1]...)
	// Each sort is stable, so sorting by the first path last gives it the most weight.
	for _, path := range slices.Backward(paths) {
		keys := r.pluck(r.format(path), l)
		order := make([]int, len(l))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(a, b int) int {
			r.Spend(2)
			return r.compare(keys[a], keys[b])
		})
		sorted := keys // they are no longer needed, and their memory has been counted
		for i, from := range order {
			sorted[i] = l[from]
		}
		l = sorted
	}
	return l
}

// groupBy lists the groups in the order that their keys first appear.
func (r *run) groupBy(path string, x any) list {
	groups := list{}
	groupOf := map[identity]dict{}
	for _, element := range r.elements(x) {
		key := r.follow(path, element)
		id := r.identify(key)
		if groupOf[id] == nil {
			groupOf[id] = r.newDict("Key", key, "Items", list{})
			groups = append(groups, groupOf[id])
		}
		groupOf[id]["Items"] = r.append(groupOf[id]["Items"], element)
	}
	return groups
}

// newDict takes keys and values by turns.
func (r *run) newDict(pairs ...any) dict {
	const bytesPerDict = 256
	if len(pairs)%2 != 0 {
		r.Fail(nil, "dict takes a value after each key")
	}
	r.Charge(bytesPerDict)
	d := dict{}
	for pair := range slices.Chunk(pairs, 2) {
		r.set(pair[0], pair[1], d)
	}
	return d
}

func (r *run) set(key, x, in any) string {
	d, ok := in.(dict)
	if !ok {
		r.mismatch("a dict", in)
	}
	r.Spend(stepsPerNode / 2)
	name := r.format(key)
	if d[name] == nil {
		r.Charge(bytesPerElement)
	}
	d[name] = present(x)
	return ""
}
