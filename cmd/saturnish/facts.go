package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/query"
	"github.com/saturnish/saturnish/internal/report"
	"github.com/saturnish/saturnish/internal/report/outfile"
)

type factsCommand struct {
	wholeProgramFlags
	folder string
}

func newFacts() *cobra.Command {
	var c factsCommand
	cmd := &cobra.Command{
		Use:   "facts [DIR | FILE...] -o FOLDER [flags] [-- COMPILER FLAGS]",
		Short: "Write the whole program's points-to relations as tables",
		Long: `Write var_points_to.facts, ptr_points_to.facts and callgraph_edge.facts: tab-separated
tables without headers, as Datalog tools load them.`,
		Example: "  saturnish facts -o facts --context 1",
		RunE: func(cmd *cobra.Command, args []string) error {
			if c.folder == "" {
				return errors.New("facts needs -o FOLDER, to write the tables into")
			}
			return c.run(cmd, args, func(q *question) error { return c.write(cmd, q) })
		},
	}
	cmd.Flags().StringVarP(&c.folder, "output", "o", "", "write the tables into `FOLDER`")
	c.register(cmd, []string{query.Andersen, query.Steensgaard})
	return cmd
}

func (c *factsCommand) write(cmd *cobra.Command, q *question) error {
	if info, err := os.Stat(c.folder); err == nil && !info.IsDir() || outfile.Escapes(c.folder, q.top) {
		return fmt.Errorf("cannot write into %s: it is a file, or a symbolic link out of the project", c.folder)
	}
	relations, err := q.Facts(c.algorithm, c.context)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(c.folder, 0o777); err != nil {
		return err
	}
	for _, r := range relations {
		var text []byte
		for _, row := range r.Rows {
			text = append(append(text, row...), '\n')
		}
		name := filepath.Join(c.folder, r.Name+".facts")
		if err := (destination{name, q.top}).write(cmd.Context(), text); err != nil {
			return err
		}
		fmt.Fprintf(os.Stdout, "Wrote %s to %s.\n", report.Count(len(r.Rows), "row"), report.Printable(name))
	}
	return nil
}
