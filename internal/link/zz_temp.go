package link

import (
	"crypto/sha256"
	"fmt"

	"github.com/saturnish/saturnish/internal/ir"
)

func tempDigest(_ *ir.Unit, f *ir.Func) [32]byte {
	n := 0
	for _, b := range f.Blocks {
		n = n*31 + len(b.Instrs)
	}
	return sha256.Sum256(fmt.Append(nil, f.Name, n))
}
