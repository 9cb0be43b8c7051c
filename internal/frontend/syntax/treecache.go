package syntax

import (
	"sync"

	"modernc.org/cc/v4"
)

// generationSize is the length of text whose trees make one generation of a TreeCache.
// A tree is about a hundred times the size of its text.
const generationSize = 400 << 10

// A TreeCache lets files share the trees of their headers' declarations, by the text that
// was parsed. A tree that goes unused for two generations is dropped. The cache is safe
// for concurrent use, and its zero value is ready.
type TreeCache struct {
	mu         sync.Mutex
	young, old map[string]*cc.ExternalDeclaration
	size       int // of the keys of young
}

func (c *TreeCache) get(text []byte) *cc.ExternalDeclaration {
	c.mu.Lock()
	young, old := c.young[string(text)], c.old[string(text)]
	c.mu.Unlock()
	if young == nil && old != nil {
		c.put(text, old)
		return old
	}
	return young
}

func (c *TreeCache) put(text []byte, tree *cc.ExternalDeclaration) {
	if len(text) > generationSize {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.size += len(text); c.young == nil || c.size > generationSize {
		c.old, c.young, c.size = c.young, map[string]*cc.ExternalDeclaration{}, len(text)
	}
	c.young[string(text)] = tree
}
