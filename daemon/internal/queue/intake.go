package queue

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

// smallBytes is the size below which a transfer is not worth counting.
const smallBytes = 1 << 20

// transferTime is how long a working client may take to send or to read so many bytes.
func transferTime(bytes int64) time.Duration {
	const bytesPerSecond = 50 << 20
	return time.Duration(1+bytes/bytesPerSecond) * time.Second
}

// An Intake bounds the large uploads that requests hold while they wait. The rest wait with their files still at the client.
type Intake struct {
	maxBytes int64
	room     *semaphore.Weighted
}

// NewIntake returns an intake with room for so many bytes. A nil Intake has room for all.
func NewIntake(maxBytes int64) *Intake {
	maxBytes = max(maxBytes, 1)
	return &Intake{maxBytes: maxBytes, room: semaphore.NewWeighted(maxBytes)}
}

// A Permit is room in an intake. A nil Permit is none.
type Permit struct {
	release func()
	expiry  *time.Timer
}

// Admit waits for room for an upload, unless it is small. The room is given
// up if the upload does not arrive soon, so that a stalled client holds nobody up.
func (in *Intake) Admit(ctx context.Context, bytes int64) (*Permit, error) {
	if in == nil || bytes < smallBytes {
		return nil, nil
	}
	room := min(bytes, in.maxBytes)
	if err := in.room.Acquire(ctx, room); err != nil {
		return nil, err
	}
	release := sync.OnceFunc(func() { in.room.Release(room) })
	return &Permit{release: release, expiry: time.AfterFunc(transferTime(bytes), release)}, nil
}

// Arrived keeps the room until Release.
func (p *Permit) Arrived() {
	if p != nil {
		p.expiry.Stop()
	}
}

// Release gives the room up.
func (p *Permit) Release() {
	if p != nil {
		p.expiry.Stop()
		p.release()
	}
}
