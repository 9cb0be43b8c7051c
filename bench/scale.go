package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	growth           = 10
	functionsPerFile = 100
)

// Generated programs include no header, whose fixed cost would flatter the ratios.
// Each has one leak, at its far end, to show that the analysis got there.
const prelude = `void *malloc(unsigned long);
void free(void *);
struct item { int key, count; char *name; struct item *next; };
`

// wideProgram returns the files of n functions. Each calls the one before it and
// one from far back, so the call graph is both deep and shared.
func wideProgram(n int) []string {
	files := make([]string, n/functionsPerFile+1)
	for i := range files {
		files[i] = prelude
	}
	files[0] += "int f0(struct item *it, int n) { return it->key == n; }\n"
	for i := 1; i < n; i++ {
		files[i/functionsPerFile] += fmt.Sprintf(`int f%[2]d(struct item *, int), f%[3]d(struct item *, int);
int f%[1]d(struct item *it, int n) {
	char *buf = malloc(32);
	if (!buf)
		return -1;
	if (n > %[1]d && f%[2]d(it, n - 1) < 0) {
		free(buf);
		return -1;
	}
	for (struct item *p = it->next; p; p = p->next)
		buf[0] = (char)p->key;
	if (it->count & %[4]d)
		it->key = f%[3]d(it, it->count);
	free(buf);
	return 0;
}
`, i, i-1, i/2, 1<<(i%8))
	}
	files[len(files)-1] += fmt.Sprintf(`int f%[1]d(struct item *, int);
int last(struct item *it, int n) {
	char *lost = malloc(8);
	if (f%[1]d(it, n) < 0)
		return -1;
	free(lost);
	return 0;
}
`, n-1)
	return files
}

// longProgram returns one function of n blocks, each with branches, a block of memory and an early exit.
func longProgram(n int) []string {
	var text strings.Builder
	text.WriteString(prelude + "int run(struct item *it, const int *in) {\n\tchar *buf = 0;\n\tint status = -1;\n")
	for i := range n {
		fmt.Fprintf(&text, `	if (in[%[1]d] > %[1]d) {
		buf = malloc(16);
		if (!buf)
			goto out;
		buf[0] = (char)it->key;
		if (in[%[1]d] & 1)
			it->count++;
		else if (it->key == %[1]d)
			goto out;
		free(buf);
		buf = 0;
	}
`, i)
	}
	text.WriteString("\tchar *lost = malloc(8);\n\tif (in[0] == -1)\n\t\treturn 1;\n\tfree(lost);\n\tstatus = 0;\nout:\n\tfree(buf);\n\treturn status;\n}\n")
	return []string{text.String()}
}

func (b *bench) scale(ctx context.Context, tools []tool, _ []string) error {
	if len(tools) != 1 || tools[0].peer != nil {
		return errors.New("scale measures only saturnish")
	}
	table := b.table()
	fmt.Fprintln(table, "\nprogram\tCPU\tratio\tpeak memory\tratio")
	var errs []error
	for _, shape := range []struct {
		unit     string
		size     int
		generate func(int) []string
	}{{"functions", b.functions, wideProgram}, {"blocks in one function", b.blocks, longProgram}} {
		var smaller cost
		for _, size := range []int{shape.size, growth * shape.size} {
			name := fmt.Sprintf("%d %s", size, shape.unit)
			c, err := b.checkGenerated(ctx, tools[0], shape.generate(size))
			if err != nil {
				errs = append(errs, fmt.Errorf("%s: %w", name, err))
				break
			}
			fmt.Fprintf(table, "%s\t%.2f s\t%s\t%s\t%s\n", name, c.cpu.Seconds(), ratio(int64(c.cpu), int64(smaller.cpu)), megabytes(c.peak), ratio(c.peak, smaller.peak))
			// Giving up is cheap, so a ratio means little without this.
			if c.stats.FunctionsIncomplete > 0 || len(c.kinds) != 1 || c.kinds["leak"] != 1 {
				errs = append(errs, fmt.Errorf("%s: expected one leak and no incomplete function, got %v and %d", name, c.kinds, c.stats.FunctionsIncomplete))
			}
			smaller = c.cost
		}
	}
	return errors.Join(append(errs, table.Flush())...)
}

func ratio(larger, smaller int64) string {
	if smaller == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f", float64(larger)/float64(smaller))
}

func (b *bench) checkGenerated(ctx context.Context, t tool, files []string) (check, error) {
	dir, err := os.MkdirTemp(b.scratch, "program")
	if err != nil {
		return check{}, err
	}
	for i, text := range files {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("part%d.c", i)), []byte(text), 0o600); err != nil {
			return check{}, err
		}
	}
	return b.timedCheck(ctx, t, dir)
}
