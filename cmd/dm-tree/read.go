package main

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/tree"
)

// treeFlags are --tree and --missing.
type treeFlags struct {
	path    *string
	missing *pipeline.Missing
}

func declareTree(f *cli.Flags) treeFlags {
	return treeFlags{
		path: f.Input("tree FILE", "the tree, in Newick or a QIIME 2 artifact; its tips are the features"),
		missing: cli.Choice(f, "missing WHAT", "what to do with features that are not tips; root hangs them from it",
			pipeline.MissingError, pipeline.MissingDrop, pipeline.MissingRoot),
	}
}

func (t treeFlags) read(env *cli.Env) (*pipeline.Leaves, error) {
	if *t.path == "" {
		return nil, cli.Usagef("a tree is needed; give it with --tree FILE")
	}
	outline, err := cli.ReadFile(env, *t.path, readNewick)
	if err != nil {
		return nil, err
	}
	named, err := outline.Named()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", *t.path, err)
	}
	return &pipeline.Leaves{Tree: named, TreeName: *t.path, Missing: *t.missing, Notes: env.Remark}, nil
}

// readNewick reads a tree, which may be in a QIIME 2 artifact.
func readNewick(file *fileio.Input) (*tree.Outline, error) {
	content, err := file.Artifact(fileio.TreeMember)
	if err != nil {
		return nil, err
	}
	return tree.ReadNewick(file.Name, content)
}
