package frontend

import (
	"reflect"
	"testing"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

func FuzzManifests(f *testing.F) {
	f.Add(encodeManifests([]manifest{{cache.Key{1}, []cpp.Lookup{{Name: "a.h", Beside: "src", Start: -1}, {Name: "b.h", Start: 3}}}, {}}))
	f.Add([]byte("\xff\xff\xff\xff\x0f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		list := decodeManifests(data)
		if again := decodeManifests(encodeManifests(list)); !reflect.DeepEqual(again, list) {
			t.Errorf("%v became %v", list, again)
		}
	})
}
