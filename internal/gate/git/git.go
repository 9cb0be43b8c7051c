// Package git reads revisions of a repository that may not be trusted.
//
// A repository's configuration can name programs for git to run: filters, diff
// drivers, hooks, a file-system monitor, a transport. So this package uses only
// commands that read objects and list paths, which consult none of them but the
// last two, and it turns those off. Nothing here writes to the repository.
package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A Repo is a working tree and its repository.
type Repo struct {
	Top string // absolute, without symbolic links
}

// Top returns the directory at or above dir that holds ".git", without running git.
func Top(dir string) (string, bool) {
	for {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			return "", false
		}
		dir = filepath.Dir(dir)
	}
}

// Open returns the repository whose working tree holds dir.
func Open(dir string) (*Repo, error) {
	resolved, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, err
	}
	top, ok := Top(resolved)
	if !ok {
		return nil, fmt.Errorf("%s is not in a git repository", dir)
	}
	return &Repo{top}, nil
}

// locationVariables are set while a hook runs. They are wrong for a submodule, and
// for any directory but the hook's own.
var locationVariables = []string{"GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_PREFIX"}

func (r *Repo) command(ctx context.Context, args ...string) *exec.Cmd {
	safety := []string{"--no-pager", "--work-tree=.", "-c", "core.fsmonitor=", "-c", "core.hooksPath=" + os.DevNull}
	cmd := exec.CommandContext(ctx, "git", slices.Concat(safety, args)...)
	cmd.Dir = r.Top
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(locationVariables, name)
	})
	// A partial clone would fetch what it lacks, by a command of its own choosing.
	cmd.Env = append(cmd.Env, "GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=none", "GIT_OPTIONAL_LOCKS=0")
	return cmd
}

// errNo is git's exit status 1 with nothing said: the answer is no.
var errNo = errors.New("git found nothing")

func (r *Repo) output(ctx context.Context, args ...string) (string, error) {
	cmd := r.command(ctx, args...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil:
		return strings.TrimSuffix(string(out), "\n"), nil
	case !exited:
		return "", fmt.Errorf("running git: %w", err)
	case exit.ExitCode() == 1:
		return "", errNo
	}
	return "", fmt.Errorf("git %s in %s: %s", args[0], r.Top, strings.Join(strings.Fields(stderr.String()), " "))
}

// list runs a command that ends each item with a NUL.
func (r *Repo) list(ctx context.Context, args ...string) ([]string, error) {
	out, err := r.output(ctx, args...)
	return strings.FieldsFunc(out, func(r rune) bool { return r == 0 }), err
}

// Commit returns the hash of the commit that ref names, or "" if there is none.
func (r *Repo) Commit(ctx context.Context, ref string) (string, error) {
	hash, err := r.output(ctx, "rev-parse", "--verify", "--quiet", "--end-of-options", ref+"^{commit}")
	if errors.Is(err, errNo) || strings.HasPrefix(hash, "^") {
		return "", nil
	}
	return hash, err
}

// MergeBase returns the last commit that ref and the working tree have in common.
// If there is none, the error gives the command that would fetch it.
func (r *Repo) MergeBase(ctx context.Context, ref string) (string, error) {
	commit, err := r.Commit(ctx, ref)
	if err != nil {
		return "", err
	}
	if commit == "" {
		return "", r.unknownRevision(ctx, ref)
	}
	args := []string{"merge-base", commit, "HEAD"}
	// During a merge the working tree has two parents.
	if merging, _ := r.Commit(ctx, "MERGE_HEAD"); merging != "" {
		args = append(args, merging)
	}
	base, err := r.output(ctx, args...)
	switch {
	case !errors.Is(err, errNo):
		return base, err
	case r.isShallow(ctx):
		return "", fmt.Errorf("this shallow clone ends before the commit that HEAD and %s have in common; run: git fetch --unshallow", ref)
	}
	return "", fmt.Errorf("HEAD and %s have no commit in common", ref)
}

func (r *Repo) isShallow(ctx context.Context) bool {
	answer, _ := r.output(ctx, "rev-parse", "--is-shallow-repository")
	return answer == "true"
}

func (r *Repo) unknownRevision(ctx context.Context, ref string) error {
	where, fetch := "", "git fetch"
	shallow := r.isShallow(ctx)
	if shallow {
		where, fetch = " in this shallow clone", "git fetch --unshallow"
	}
	remotes, _ := r.output(ctx, "remote")
	name := ref[:strings.IndexAny(ref+"~", "~^")]
	for remote := range strings.FieldsSeq(remotes) {
		if branch, ok := strings.CutPrefix(name, remote+"/"); ok {
			refspec := "refs/heads/" + branch + ":refs/remotes/" + name
			return fmt.Errorf("unknown revision %s%s; run: %s %s %s", ref, where, fetch, Quote(remote), Quote(refspec))
		}
		if commit, _ := r.Commit(ctx, "refs/remotes/"+remote+"/"+ref); commit != "" && name != "HEAD" {
			return fmt.Errorf("unknown revision %s; did you mean %s/%s?", ref, remote, ref)
		}
	}
	if shallow || remotes != "" {
		return fmt.Errorf("unknown revision %s%s; if the name is right, run: %s", ref, where, fetch)
	}
	return fmt.Errorf("unknown revision %s; for those there are, run: git log --all --oneline --decorate", ref)
}

// Quote makes text one word of a shell command that a message suggests.
func Quote(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
