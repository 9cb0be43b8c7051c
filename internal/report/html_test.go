package report

import (
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// harness uses the report in a frame as a person would, and prints what they see.
const harness = `<!DOCTYPE html><meta charset="utf-8"><pre id="log"></pre><iframe src="report.html"></iframe>
<script>
onload = () => {
  const page = frames[0].document, log = (text) => { document.getElementById("log").append(text + "\n"); };
  const visible = (selector) => [...page.querySelectorAll(selector)].filter((e) => e.checkVisibility());
  const set = (id, value) => {
    page.getElementById(id).value = value;
    page.getElementById(id).dispatchEvent(new Event("input", {bubbles: true}));
    log(id + "=" + value + ": [" + visible(".finding").map((e) => e.dataset.checker) + "] " + page.getElementById("shown").value);
  };
  log("title: " + page.title + ", scripts: " + page.scripts.length + ", images: " + page.images.length);
  log("fetched: " + frames[0].performance.getEntriesByType("resource").length);
  log("markup is text: " + page.querySelectorAll("summary")[1].innerText.includes("</" + "script><script>"));
  set("query", "CONF header");
  for (const step of visible(".step")) log(step.innerText);
  page.querySelector("summary").click();
  log("closed: " + visible(".step").length);
  set("checker", "null-deref");
  set("query", "");
};
</script>`

func TestHTMLInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium on the PATH, and no -short")
	}
	dir := t.TempDir()
	v, o := hostileSample()
	for name, text := range map[string]string{"report.html": render(t, "html", v, o), "harness.html": harness} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	out, err := exec.CommandContext(t.Context(), browser, "--headless", "--no-sandbox", "--disable-gpu",
		"--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--allow-file-access-from-files", "--user-data-dir="+filepath.Join(dir, "profile"),
		"--dump-dom", "file://"+filepath.Join(dir, "harness.html")).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, log, _ := strings.Cut(string(out), `<pre id="log">`)
	log, _, _ = strings.Cut(log, "</pre>")
	wantText(t, html.UnescapeString(log), `
title: saturnish report, scripts: 1, images: 0
fetched: 0
markup is text: true
query=CONF header: [leak] 1 of 2 shown
1 read_all() returns new memory
2 allocated here
3 parse_header(buf) < 0 is true
4 'buf', allocated by read_all() at line 5, is lost on this return
closed: 0
checker=null-deref: [] 0 of 2 shown
query=: [null-deref] 1 of 2 shown
`)
}
