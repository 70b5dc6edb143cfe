package main

import (
	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/pkg/tree"
)

var buildTool = &cli.Tool{
	Name:     "build",
	Summary:  "write a tree in Newick",
	About:    "Each command reads one file, or stdin; learn reads any counts.",
	Examples: "dm-tree build quadtree spatial/tissue_positions.csv > spots.nwk",
	Subs: []*cli.Tool{
		taxonomyBuilder.tool(),
		combBuilder.tool(),
		quadtreeBuilder.tool(),
		kMeansBuilder.tool(),
		learnTool,
		shuffleBuilder.tool(),
	},
}

// A builder is a subcommand of build.
type builder struct {
	name        string
	summary     string
	about       string
	exampleArgs string
	// declare declares the builder's own flags, and returns the reader that uses them.
	declare func(*cli.Flags) treeMaker
}

// A treeMaker makes a tree of the file at path.
type treeMaker func(env *cli.Env, path string, worksheet command.WorksheetFlag) (*tree.Outline, error)

// fromText returns the treeMaker that applies read to a file, or to its text if it is a workbook.
func fromText(read func(*fileio.Input, advice.Notes) (*tree.Outline, error)) treeMaker {
	return func(env *cli.Env, path string, worksheet command.WorksheetFlag) (*tree.Outline, error) {
		return cli.ReadFile(env, path, func(file *fileio.Input) (*tree.Outline, error) {
			text, err := table.AsText(file, worksheet.For(env, file))
			if err != nil {
				return nil, err
			}
			return read(text, env.Remark)
		})
	}
}

func (b builder) tool() *cli.Tool {
	return &cli.Tool{
		Name:     b.name,
		Summary:  b.summary,
		Operands: "[FILE]",
		About:    b.about,
		Examples: "dm-tree build " + b.name + " " + b.exampleArgs + " -o out.nwk",
		Setup:    b.setup,
	}
}

type buildCommand struct {
	read      treeMaker
	path      *string
	worksheet command.WorksheetFlag
}

func (b builder) setup(f *cli.Flags) cli.Action {
	c := &buildCommand{
		read:      b.declare(f),
		path:      command.DeclareText(f),
		worksheet: command.DeclareWorksheet(f, "sheet", "the input"),
	}
	return c.run
}

func (c *buildCommand) run(env *cli.Env) error {
	if len(env.Args) > 1 {
		return cli.Usagef("a tree is built from one file, not %d", len(env.Args))
	}
	out, err := command.CreateText(env, *c.path)
	if err != nil {
		return err
	}
	outline, err := c.read(env, env.Args[0], c.worksheet)
	if err != nil {
		return err
	}
	return outline.WriteNewick(out)
}

var taxonomyBuilder = builder{
	name:    "taxonomy",
	summary: "the tree of a taxonomy",
	about: `
Reads features with a lineage string (QIIME, Greengenes, SILVA, GTDB, mothur) or
with a column for each rank, from a table or a BIOM file. A feature hangs from
the last rank that it has. A name that occurs under two parents gives two nodes,
each labelled parent;name.`,
	exampleArgs: "taxonomy.tsv",
	declare:     func(*cli.Flags) treeMaker { return fromText(readTaxonomy) },
}

func readTaxonomy(file *fileio.Input, notes advice.Notes) (*tree.Outline, error) {
	file, err := file.Artifact(fileio.TaxonomyMember, fileio.BIOMMember)
	if err != nil {
		return nil, err
	}
	if file.Kind == fileio.HDF5 || file.Kind == fileio.JSON {
		return treebuild.BIOMTaxonomy(file)
	}
	r, err := table.NewReader(file)
	if err != nil {
		return nil, err
	}
	return treebuild.Taxonomy(r, notes)
}

var combBuilder = builder{
	name:    "comb",
	summary: "the tree that splits features off in order",
	about: `
Reads feature names, one a line. The model of a comb is the generalized DM, and
its stage i is the node named node<i>. Use it only if the order means something.`,
	exampleArgs: "order.txt",
	declare:     func(*cli.Flags) treeMaker { return fromText(readComb) },
}

func readComb(file *fileio.Input, _ advice.Notes) (*tree.Outline, error) { return treebuild.Comb(file) }

const aboutPoints = `
Reads Space Ranger's tissue positions, of which it takes the spots on the tissue,
or any table of key, x and y. Points in one place become children of one node.
The tips must be the columns of the counts, so genes are the rows.
The table may be in Parquet, as Visium HD's is.`

var quadtreeBuilder = builder{
	name:        "quadtree",
	summary:     "the tree that quarters a set of points",
	about:       aboutPoints,
	exampleArgs: "tissue_positions.csv",
	declare:     declareQuadtree,
}

func declareQuadtree(f *cli.Flags) treeMaker {
	leafSize := declareLeafSize(f)
	return fromPoints(func(points []sheet.Point) *tree.Outline {
		return treebuild.Quadtree(points, int(*leafSize))
	})
}

var kMeansBuilder = builder{
	name:        "kmeans",
	summary:     "the tree that clusters a set of points, level by level",
	about:       aboutPoints,
	exampleArgs: "-k 3 tissue_positions.csv",
	declare:     declareKMeans,
}

func declareKMeans(f *cli.Flags) treeMaker {
	k := f.Int("k N", 4, 2, 1000, "clusters at each level")
	leafSize := declareLeafSize(f)
	seed := command.DeclareSeed(f)
	return fromPoints(func(points []sheet.Point) *tree.Outline {
		return treebuild.KMeans(points, int(*k), int(*leafSize), *seed)
	})
}

func declareLeafSize(f *cli.Flags) *int64 {
	return f.Int("leaf-size N", 4, 1, 1<<31, "stop cutting at this many points")
}

// fromPoints returns the reader that reads a table of points, and gives them to build.
func fromPoints(build func([]sheet.Point) *tree.Outline) treeMaker {
	return func(env *cli.Env, path string, worksheet command.WorksheetFlag) (*tree.Outline, error) {
		file, err := command.OpenSheet(env, path, sheet.Samples, worksheet)
		if err != nil {
			return nil, err
		}
		points, err := file.Points()
		if err != nil {
			return nil, err
		}
		return build(points), nil
	}
}

var shuffleBuilder = builder{
	name:    "shuffle",
	summary: "a tree with its tips dealt out at random",
	about: `
The negative control: the same shape, and so as many parameters, without the
meaning. A tree that is worth using beats its shuffles on held-out rows.`,
	exampleArgs: "--seed 2 tree.nwk",
	declare:     declareShuffle,
}

func declareShuffle(f *cli.Flags) treeMaker {
	seed := command.DeclareSeed(f)
	return fromText(func(file *fileio.Input, _ advice.Notes) (*tree.Outline, error) {
		outline, err := readNewick(file)
		if err != nil {
			return nil, err
		}
		treebuild.Shuffle(outline, *seed)
		return outline, nil
	})
}
