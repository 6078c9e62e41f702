package relay

import "testing"

func TestCommandsShareTheRoomForLargeInputs(t *testing.T) {
	const roomBytes = 10 << 20
	room := newRoom(16 * roomBytes)
	first := allowance{room: room}
	if !first.take(freeBytes+1) || !first.take(roomBytes-1) {
		t.Fatal("a command cannot have all the room")
	}
	if second := (allowance{room: room}); !second.take(freeBytes) || second.take(1) {
		t.Error("with no room left, a command does not get just the free bytes")
	}
	first.release()
	if third := (allowance{room: room}); !third.take(freeBytes+roomBytes) || third.take(1) {
		t.Error("the room is not given back as it was taken")
	}
}
