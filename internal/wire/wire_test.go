package wire_test

import (
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/saturnish/saturnish/internal/wire"
)

type record struct {
	signed   int64
	unsigned uint64
	small    uint8
	flag     bool
	text     string
	blob     []byte
	words    []string
}

func (r *record) code(c *wire.Codec) {
	wire.Int(c, &r.signed)
	wire.Int(c, &r.unsigned)
	wire.Int(c, &r.small)
	wire.Bool(c, &r.flag)
	wire.String(c, &r.text)
	wire.Blob(c, &r.blob)
	wire.List(c, &r.words, func(word *string) { wire.String(c, word) })
}

func (r *record) bytes() []byte {
	c := new(wire.Codec)
	r.code(c)
	return c.Bytes()
}

func read(data []byte) (r record, err error) {
	c := wire.Reader(data)
	r.code(c)
	return r, c.Finish()
}

func TestOnlyTheWholeOfWhatWasWrittenIsRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := record{
			rapid.Int64().Draw(t, "signed"), rapid.Uint64().Draw(t, "unsigned"), rapid.Uint8().Draw(t, "small"),
			rapid.Bool().Draw(t, "flag"), rapid.String().Draw(t, "text"), rapid.SliceOf(rapid.Byte()).Draw(t, "blob"),
			append([]string(nil), rapid.SliceOf(rapid.String()).Draw(t, "words")...),
		}
		data := want.bytes()
		if got, err := read(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("wrote %+v, read %+v, %v", want, got, err)
		}
		for n := range data {
			if _, err := read(data[:n]); err == nil {
				t.Fatalf("%d of %d bytes were accepted", n, len(data))
			}
		}
		if _, err := read(append(data, 0)); err == nil {
			t.Fatal("a surplus byte was accepted")
		}
	})
}

func TestImpossibleLengthsAllocateNothing(t *testing.T) {
	for _, length := range []int64{-1, 2, math.MaxInt64} {
		w := new(wire.Codec)
		wire.Int(w, &length)
		var list []int
		c := wire.Reader(append(w.Bytes(), 0))
		if wire.List(c, &list, func(n *int) { wire.Int(c, n) }); list != nil || c.Finish() == nil {
			t.Errorf("a length of %d before one byte gave %v, %v", length, list, c.Finish())
		}
	}
}

func TestReadsAfterFailureGiveZero(t *testing.T) {
	r := record{signed: 1, flag: true, text: "a"}
	c := wire.Reader(r.bytes())
	c.Fail()
	if r.code(c); !reflect.DeepEqual(r, record{}) || c.Finish() == nil {
		t.Errorf("read %+v, %v", r, c.Finish())
	}
}

func TestAppendingToABlobLeavesTheDataAlone(t *testing.T) {
	want := record{blob: []byte{1}, words: []string{"a"}}
	data := want.bytes()
	first, _ := read(data)
	_ = append(first.blob, 0xff)
	if got, err := read(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v", got, err)
	}
}
