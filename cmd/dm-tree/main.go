// Command dm-tree models counts whose features lie on a tree, and builds such trees.
package main

import (
	"fmt"

	"dmkit/internal/analysis/summary"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/tree"
)

func main() {
	command.Main(&cli.Tool{
		Name:    "dm-tree",
		Summary: "model counts whose features lie on a tree",
		About: `
A tree model has a Dirichlet-multinomial at each inner node, over its children.
Its residuals belong to branches, each named by the node below it. The model
carries its tree, so dm-resid, dm-score and the others take it with -m, and read
plain counts of the leaves.`,
		Examples: `
dm-tree resid --tree tree.nwk counts.tsv.zst
dm-tree stats --tree tree.nwk train.tsv | dm-fit --pool shrink > model.tsv
dm-tree build taxonomy taxonomy.tsv > tree.nwk`,
		Subs: []*cli.Tool{residTool, statsTool, liftTool, branchesTool, buildTool},
	}, nil)
}

var residTool = &cli.Tool{
	Name:     "resid",
	Summary:  "fit a tree model, and write the residuals of its branches",
	Operands: "[COUNTS...]",
	About: `
Writes a residual for each branch that has counts in a row. A node with only one
observed child has none. --per node adds the terms of each node instead, with the
sign of its first child; on a comb that is the generalized DM's stage residual.`,
	Examples: `
dm-tree resid --tree tree.nwk --pool shrink counts.tsv.zst -o resid.tsv.zst
dm-tree build comb order.txt | dm-tree resid --tree - --per node counts.tsv`,
	Setup: func(f *cli.Flags) cli.Action {
		readTree := declareTree(f)
		return command.Resid(f, command.ModelFlags{}, command.DeclareFit(f).WithPool(f), readTree)
	},
}

var statsTool = &cli.Tool{
	Name:     "stats",
	Summary:  "reduce counts to the statistics of a tree model",
	Operands: "[COUNTS...]",
	About:    "Like dm-stats, for dm-fit. The statistics of shards merge if they have the same tree.",
	Examples: "dm-tree stats --tree tree.nwk train.tsv | dm-fit --pool shrink > model.tsv",
	Setup: func(f *cli.Flags) cli.Action {
		readTree, groups := declareTree(f), command.DeclareGroups(f, "to give each group its own composition")
		in, path := command.DeclareInput(f), command.DeclareText(f)
		return func(env *cli.Env) error {
			out, err := command.CreateText(env, *path)
			if err != nil {
				return err
			}
			leaves, err := readTree(env)
			if err != nil {
				return err
			}
			sheet, err := groups.Read(env)
			if err != nil {
				return err
			}
			stats, err := pipeline.Gather(in.Once(env), sheet, leaves)
			if err != nil {
				return err
			}
			return stats.Write(out)
		}
	},
}

var liftTool = &cli.Tool{
	Name:     "lift",
	Summary:  "turn counts of leaves into counts of branches",
	Operands: "[COUNTS...]",
	About:    "Writes a triplet for every branch that has counts in a row: the sum of the leaves\nbelow it.",
	Examples: "dm-tree lift --tree taxonomy.nwk counts.tsv | grep -F p__Firmicutes",
	Setup: func(f *cli.Flags) cli.Action {
		readTree, in := declareTree(f), command.DeclareInput(f)
		out := command.DeclareOutput(f, in)
		return func(env *cli.Env) error {
			sink, err := out.Open(env)
			if err != nil {
				return err
			}
			leaves, err := readTree(env)
			if err != nil {
				return err
			}
			return leaves.Lift(in.Once(env), sink)
		}
	},
}

var branchesTool = &cli.Tool{
	Name:    "branches",
	Summary: "list the branches of a tree model",
	About: `
Traces a residual's key to its clade. The columns are:
  branch, parent, depth
  leaves, examples   the number of observed leaves below, and the most abundant
  share              of the parent's counts; total_share is of all counts
  alpha0             the parent's concentration, which the residual uses`,
	Examples: "dm-tree branches -m model.tsv | grep -w ^node17",
	Setup: func(f *cli.Flags) cli.Action {
		model, path, digits := f.String("model m MODEL", "a model with a tree"), command.DeclareText(f), command.DeclareDigits(f, table.Digits)
		return func(env *cli.Env) error {
			out, err := command.CreateText(env, *path)
			if err != nil {
				return err
			}
			m, err := command.ReadModel(env, *model)
			if err != nil {
				return err
			}
			if m.Tree == nil {
				return fmt.Errorf("%s: the model has no tree; fit one to the output of dm-tree stats", *model)
			}
			summary.Branches(out, int(*digits), m)
			return nil
		}
	},
}

// declareTree declares --tree and --missing, and returns the function that reads the tree.
func declareTree(f *cli.Flags) func(*cli.Env) (*pipeline.Leaves, error) {
	path := f.String("tree FILE", "the tree, in Newick or a QIIME 2 artifact; its tips are the features")
	missing := cli.Choice(f, "missing WHAT", "what to do with features that are not tips; root hangs them from it", pipeline.MissingError, pipeline.MissingDrop, pipeline.MissingRoot)
	return func(env *cli.Env) (*pipeline.Leaves, error) {
		if *path == "" {
			return nil, cli.Usagef("a tree is needed; give it with --tree FILE")
		}
		outline, err := readFile(env, *path, treeMember, readNewick)
		if err != nil {
			return nil, err
		}
		named, err := outline.Named()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", *path, err)
		}
		return &pipeline.Leaves{Tree: named, TreeName: *path, Missing: *missing, Notes: env.Remark}, nil
	}
}

// readFile makes a tree of the file at path, or of that member if it is a QIIME 2 artifact.
func readFile(env *cli.Env, path, member string, read reader) (*tree.Outline, error) {
	return cli.ReadFile(env, path, func(file *fileio.Input) (*tree.Outline, error) {
		file, err := file.Artifact(member, func() (fileio.Spool, error) { return fileio.Scratch("") })
		if err != nil {
			return nil, err
		}
		return read(file)
	})
}
