package frontend

import (
	"context"
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// withoutTrigraphs is the version of C that dropped them.
const withoutTrigraphs = 202311

func (l *Loader) preprocess(ctx context.Context, s *setup) (*cpp.Output, error) {
	config := s.config
	config.Inferred = !s.file.Listed
	config.Trigraphs = slices.Contains(s.file.Flags, "-trigraphs") ||
		!s.language().GNU && s.dialect.Int("__STDC_VERSION__", 0) < withoutTrigraphs
	config.Retarget = func(ctx context.Context, options []string) (map[string]string, error) {
		flags := slices.Clone(s.file.Flags)
		for _, option := range options {
			flags = append(flags, "-m"+option) // Dialect passes on only the flags that are safe
		}
		dialect, err := l.compiler.Dialect(ctx, flags)
		if err != nil {
			return nil, err
		}
		return dialect.Macros, nil
	}
	return l.library.Run(ctx, &config, s.file.Path)
}
