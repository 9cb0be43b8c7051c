package report

import (
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

func patchedSample() (*gate.Verdict, Options) {
	v, o := sample()
	v.Findings, o.FixCommand = v.Findings[:1], "saturnish fix"
	v.Findings[0].FixNote, v.Findings[0].Fix = "release 'buf' with free()", []finding.Edit{
		{File: "src/conf.c", Line: 6, Column: 28, EndLine: 6, EndColumn: 28, Text: " {"},
		{File: "src/conf.c", Line: 7, Column: 1, EndLine: 7, EndColumn: 1, Text: "\t\tfree(buf);\n"},
		{File: "src/conf.c", Line: 8, Column: 1, EndLine: 8, EndColumn: 1, Text: "\t}\n"},
	}
	return v, o
}

func TestMarkdown(t *testing.T) {
	v, o := patchedSample()
	wantText(t, strings.ReplaceAll(render(t, "markdown", v, o), "`", "'"), `
## saturnish

1 finding (1 leak) in 3 files, 40 functions.

### leak in 'conf_load' at 'src/conf.c:7'

'''text
'buf', allocated by read_all() at line 5, is lost on this return when parse_header(buf) < 0
'''

<details><summary>Path</summary>

'''text
1. src/conf.c:5: read_all() returns new memory
  2. src/io.c:1: allocated here
3. src/conf.c:6: parse_header(buf) < 0 is true
4. src/conf.c:7: 'buf', allocated by read_all() at line 5, is lost on this return
'''

</details>

**Fix** in 'src/conf.c'

'''diff
@@ -3,8 +3,10 @@
 int conf_load(const char *path)
 {
     char *buf = read_all(path);
-    if (parse_header(buf) < 0)
+    if (parse_header(buf) < 0) {
+        free(buf);
         return -1;
+    }
     free(buf);
     return 0;
 }
'''

For a patch that mends it, run: 'saturnish fix'
`)
}

func TestMarkdownKeepsBackticksInCode(t *testing.T) {
	v, o := sample()
	v.Findings[0].Message, v.Findings[0].Condition, v.Findings[0].Function = "```\n@someone", "", "`a` [b](c)"
	out := render(t, "markdown", v, o)
	if !strings.Contains(out, "in `` `a` [b](c) `` at") || !strings.Contains(out, "\n````text\n```") || strings.Contains(out, "\n@someone\n\n") {
		t.Errorf("text can leave its code:\n%s", out)
	}
}

func TestMarkdownFitsAComment(t *testing.T) {
	v, o := sample()
	for range 1000 {
		v.Findings = append(v.Findings, v.Findings[0])
	}
	if out := render(t, "markdown", v, o); len(out) > 65_536 || !strings.Contains(out, "There is no room here for") {
		t.Errorf("%d bytes, ending in %q", len(out), out[len(out)-80:])
	}
}

func TestFixItsCountBytes(t *testing.T) {
	v, o := patchedSample()
	o.Sources = func(string) string { return strings.Replace(confSource, "parse_header", "parse_heädér", 1) }
	_, fixIts, _ := strings.Cut(render(t, "gcc", v, o), "\n")
	wantText(t, fixIts, `
fix-it:"src/conf.c":{6:30-6:30}:" {"
fix-it:"src/conf.c":{7:1-7:1}:"\t\tfree(buf);\n"
fix-it:"src/conf.c":{8:1-8:1}:"\t}\n"
`)
}

func TestSARIFAndHTMLHaveTheFix(t *testing.T) {
	v, o := patchedSample()
	edits := validSARIF(t, render(t, "sarif", v, o)).Results[0].Fixes[0].ArtifactChanges[0].Replacements
	if e := edits[1]; len(edits) != 3 || *e.DeletedRegion.StartLine != 7 || *e.DeletedRegion.EndColumn != 1 || *e.InsertedContent.Text != "\t\tfree(buf);\n" {
		t.Errorf("replacements %+v", edits)
	}
	if page := render(t, "html", v, o); !strings.Contains(page, "parse_header(buf) &lt; 0) {") || !strings.Contains(page, "with free()") {
		t.Errorf("no patch in:\n%s", page)
	}
}
