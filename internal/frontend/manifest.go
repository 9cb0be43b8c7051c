package frontend

import (
	"encoding/binary"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// A manifest is the lookups that one run of the preprocessor made, and the key of its unit.
type manifest struct {
	key     cache.Key
	lookups []cpp.Lookup
}

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

func encodeManifests(list []manifest) []byte {
	var data []byte
	for _, m := range list {
		data = binary.AppendUvarint(appendText(data, string(m.key[:])), uint64(len(m.lookups)))
		for _, q := range m.lookups {
			place := uint64(q.Start+1) << 1
			if q.Loose {
				place |= 1
			}
			data = appendText(appendText(binary.AppendUvarint(data, place), q.Name), q.Beside)
		}
	}
	return data
}

// decodeManifests returns nil if data is damaged.
func decodeManifests(data []byte) []manifest {
	all, off, damaged := string(data), 0, false
	number := func() int {
		n, size := binary.Uvarint(data[off:])
		if size <= 0 || n > 1<<30 {
			damaged = true
			return 0
		}
		off += size
		return int(n)
	}
	text := func() string {
		n := number()
		if n > len(data)-off {
			damaged = true
			return ""
		}
		off += n
		return all[off-n : off]
	}
	var list []manifest
	for off < len(data) && !damaged {
		var m manifest
		copy(m.key[:], text())
		n := number()
		m.lookups = make([]cpp.Lookup, 0, min(n, len(data)-off))
		for ; n > 0 && !damaged; n-- {
			place := number()
			m.lookups = append(m.lookups, cpp.Lookup{Start: place>>1 - 1, Loose: place&1 != 0, Name: text(), Beside: text()})
		}
		if list = append(list, m); len(list) > maxManifests {
			return nil
		}
	}
	if damaged {
		return nil
	}
	return list
}
