// Command dm-tree models counts whose features lie on a tree, and builds such trees.
package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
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
	})
}
