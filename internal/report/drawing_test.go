package report

import (
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

func TestDrawing(t *testing.T) {
	fixed := func(n int64) finding.Quantity { return finding.Quantity{Value: n, Fixed: true} }
	for name, c := range map[string]struct {
		extent finding.Extent
		want   [3]bar
	}{
		"twice as long":    {finding.Extent{Size: fixed(50), Offset: fixed(0), Width: fixed(100)}, [3]bar{{0, 50}, {0, 100}, {50, 50}}},
		"one past the end": {finding.Extent{Size: fixed(4000), Offset: fixed(4000), Width: fixed(4)}, [3]bar{{0, 88}, {88, 12}, {88, 12}}},
		"far behind":       {finding.Extent{Size: fixed(8), Offset: fixed(4000), Width: fixed(1)}, [3]bar{{0, 12}, {94, 6}, {94, 6}}},
		"before":           {finding.Extent{Size: fixed(30), Offset: fixed(-10), Width: fixed(20), Before: true}, [3]bar{{25, 75}, {0, 50}, {0, 25}}},
		"not fixed":        {finding.Extent{Offset: fixed(0)}, [3]bar{{0, 88}, {0, 100}, {88, 12}}},
	} {
		if d := draw(&c.extent); [3]bar{d.Object, d.Access, d.Outside} != c.want {
			t.Errorf("%s: %v %v %v; want %v", name, d.Object, d.Access, d.Outside, c.want)
		}
	}
}

func TestThePageHasTheDrawing(t *testing.T) {
	v, o := sample()
	v.Findings[0].Extent = &finding.Extent{Size: finding.Quantity{Text: "<n>"}, Offset: finding.Quantity{Text: "n"}, Width: finding.Quantity{Text: "1"}, Write: true}
	page := render(t, "html", v, o)
	for _, want := range []string{"The object: &lt;n&gt; bytes", `class="outside" style="left: 88.0%; width: 12.0%"`, "The write: 1 byte at offset n, past the end"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}
