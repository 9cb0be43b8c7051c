package cpp

import (
	"context"
	"strings"
)

// surveyedHeaders are those of C and POSIX in which configure scripts look for functions and types.
const surveyedHeaders = `stddef stdint stdio stdlib string strings ctype errno inttypes locale math setjmp signal time wchar
	dirent dlfcn fcntl fnmatch glob grp ifaddrs libgen netdb poll pthread pwd sched termios unistd utime
	arpa/inet net/if netinet/in sys/ioctl sys/mman sys/resource sys/select sys/socket sys/stat sys/time
	sys/types sys/uio sys/un sys/wait`

// A survey is the functions and types of the C library, spelled as after HAVE_: "mmap", "ssize_t", "struct_timeval".
type survey struct {
	names map[string]bool
	reads []Read
}

// surveyed is what a survey depends on.
type surveyed struct {
	search     *Search
	predefined string
}

var structWord = Intern("struct")

// system returns the range of the compiler's own directories.
func (s *Search) system() (from, to int) {
	for from < len(s.dirs) && !s.dirs[from].System {
		from++
	}
	for to = from; to < len(s.dirs) && s.dirs[to].System; {
		to++
	}
	return from, to
}

func (r *run) systemDeclares(name string) bool {
	if r.survey == nil && len(r.cfg.Preludes) > 0 {
		from, to := r.cfg.Search.system()
		r.survey = r.lib.surveys.get(surveyed{r.lib.Search(nil, r.cfg.Search.dirs[from:to]), r.cfg.Preludes[0]}, r.takeSurvey)
		for _, read := range r.survey.reads {
			read.Start += from
			r.find(read.Lookup)
		}
	}
	return r.survey != nil && r.survey.names[name]
}

func (r *run) takeSurvey(of surveyed) *survey {
	var text strings.Builder
	for name := range strings.FieldsSeq(surveyedHeaders) {
		text.WriteString("#include <" + name + ".h>\n")
	}
	const path = "<survey>"
	cfg := &Config{Search: of.search, Preludes: []string{of.predefined}, C23: r.cfg.C23, Operators: r.cfg.Operators, Ask: r.cfg.Ask}
	// Other runs share the result, so it must not be cut short. After a fault, what was read still counts.
	out, _ := r.lib.run(context.WithoutCancel(r.ctx), cfg, path, lexText(path, []byte(text.String())))
	defer out.Release()
	s := &survey{names: map[string]bool{}, reads: out.Reads}
	for i := 1; i+1 < len(out.Tokens); i++ {
		switch tok, next := out.Tokens[i], out.Tokens[i+1].Sym; {
		case tok.Kind != Ident:
		case out.Tokens[i-1].Sym == structWord && next == '{':
			s.names["struct_"+tok.Sym.String()] = true
		case next == '(' || next == ';' && strings.HasSuffix(tok.Sym.String(), "_t"):
			s.names[tok.Sym.String()] = true
		}
	}
	return s
}
