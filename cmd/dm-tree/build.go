package main

import (
	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/pkg/tree"
)

const treeMember = "tree.nwk"

// A reader makes a tree of a file.
type reader func(*fileio.Input) (*tree.Outline, error)

func readNewick(file *fileio.Input) (*tree.Outline, error) { return tree.ReadNewick(file.Name, file) }

var buildTool = &cli.Tool{
	Name:     "build",
	Summary:  "write a tree in Newick",
	About:    "Each command reads one file, or stdin.",
	Examples: "dm-tree build quadtree spatial/tissue_positions.csv > spots.nwk",
	Subs: []*cli.Tool{
		builder("taxonomy", "the tree of a taxonomy", `
Reads features with a lineage string (QIIME, Greengenes, SILVA, GTDB, mothur) or
with a column for each rank. A feature hangs from the last rank that it has. A
name that occurs under two parents gives two nodes, each labelled parent;name.`,
			"taxonomy.tsv", func(*cli.Flags) reader { return fromTable(treebuild.Taxonomy) }),

		builder("comb", "the tree that splits features off in order", `
Reads feature names, one a line. The model of a comb is the generalized DM, and
its stage i is the node named node<i>. Use it only if the order means something.`,
			"order.txt", func(*cli.Flags) reader { return treebuild.Comb }),

		builder("quadtree", "the tree that quarters a set of points", pointsHelp, "tissue_positions.csv", func(f *cli.Flags) reader {
			leafSize := declareLeafSize(f)
			return fromPoints(func(points []treebuild.Point) *tree.Outline { return treebuild.Quadtree(points, int(*leafSize)) })
		}),

		builder("kmeans", "the tree that clusters a set of points, level by level", pointsHelp, "-k 3 tissue_positions.csv", func(f *cli.Flags) reader {
			k, leafSize, seed := f.Int("k N", 4, 2, 1000, "clusters at each level"), declareLeafSize(f), command.DeclareSeed(f)
			return fromPoints(func(points []treebuild.Point) *tree.Outline {
				return treebuild.KMeans(points, int(*k), int(*leafSize), *seed)
			})
		}),

		builder("shuffle", "a tree with its tips dealt out at random", `
The negative control: the same shape, and so as many parameters, without the
meaning. A tree that is worth using beats its shuffles on held-out rows.`,
			"--seed 2 tree.nwk", func(f *cli.Flags) reader {
				seed := command.DeclareSeed(f)
				return func(file *fileio.Input) (*tree.Outline, error) {
					outline, err := readNewick(file)
					if err == nil {
						treebuild.Shuffle(outline, *seed)
					}
					return outline, err
				}
			}),
	},
}

const pointsHelp = `
Reads Space Ranger's tissue positions, of which it takes the spots on the tissue,
or any table of key, x and y. Points in one place become children of one node.
The tips must be the columns of the counts, so genes are the rows.`

func declareLeafSize(f *cli.Flags) *int64 {
	return f.Int("leaf-size N", 4, 1, 1<<31, "stop cutting at this many points")
}

func builder(name, summary, about, example string, setup func(*cli.Flags) reader) *cli.Tool {
	return &cli.Tool{
		Name: name, Summary: summary, Operands: "[FILE]", About: about,
		Examples: "dm-tree build " + name + " " + example + " -o out.nwk",
		Setup: func(f *cli.Flags) cli.Action {
			read, path := setup(f), command.DeclareText(f)
			return func(env *cli.Env) error {
				if len(env.Args) > 1 {
					return cli.Usagef("a tree is built from one file, not %d", len(env.Args))
				}
				out, err := command.CreateText(env, *path)
				if err != nil {
					return err
				}
				member := treeMember
				if name == "taxonomy" {
					member = "taxonomy.tsv"
				}
				outline, err := readFile(env, env.Args[0], member, read)
				if err != nil {
					return err
				}
				return outline.WriteNewick(out)
			}
		},
	}
}

func fromTable(read func(*table.Reader) (*tree.Outline, error)) reader {
	return func(file *fileio.Input) (*tree.Outline, error) {
		r, err := table.NewReader(file)
		if err != nil {
			return nil, err
		}
		return read(r)
	}
}

func fromPoints(build func([]treebuild.Point) *tree.Outline) reader {
	return fromTable(func(r *table.Reader) (*tree.Outline, error) {
		points, err := treebuild.ReadPoints(r)
		if err != nil {
			return nil, err
		}
		return build(points), nil
	})
}
