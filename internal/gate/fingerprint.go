package gate

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// fingerprint gives each finding a name that no other has, and that depends on
// neither its file nor its line. Findings alike in all else are numbered in order.
//
// Code-scanning services keep alerts under these names, so a change here reopens
// every alert that a user has dismissed.
func fingerprint(findings []finding.Finding) {
	seen := map[string]int{}
	// High confidence is numbered first, so that a hidden finding cannot renumber a shown one.
	for _, low := range []bool{false, true} {
		for i := range findings {
			f := &findings[i]
			if (f.Confidence == finding.Low) != low {
				continue
			}
			id := canonicalIdentity(f.Identity)
			key := strings.Join([]string{f.Checker, f.Function, id.Subject, id.Origin, id.Sink, id.Context}, "\x00")
			f.Fingerprint = digest(key + "\x00" + strconv.Itoa(seen[key]))
			seen[key]++
		}
	}
}

func canonicalIdentity(id finding.Identity) finding.Identity {
	return finding.Identity{
		Subject: canonical(id.Subject),
		Origin:  canonical(id.Origin),
		Sink:    canonical(id.Sink),
		Context: canonical(id.Context),
	}
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:8])
}
