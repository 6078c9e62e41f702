package relay

import "golang.org/x/sync/semaphore"

// A relayed command reads its inputs into the daemon's memory before the queue has admitted it. Any command may read
// freeBytes. For more it needs room, which all commands share. One that finds none is not kept waiting: it runs in its own process.
const freeBytes = 4 << 20

// newRoom returns the room for large inputs in a daemon with a budget.
func newRoom(budget int64) *semaphore.Weighted { return semaphore.NewWeighted(budget / 16) }

// An allowance is what one command has read, and how much of the room it holds for that.
type allowance struct {
	room       *semaphore.Weighted
	read, held int64
}

// take reports whether the command may read so many more bytes.
func (a *allowance) take(bytes int64) bool {
	a.read += bytes
	needed := max(0, a.read-freeBytes-a.held)
	if !a.room.TryAcquire(needed) {
		return false
	}
	a.held += needed
	return true
}

func (a *allowance) release() {
	a.room.Release(a.held)
	a.held = 0
}
