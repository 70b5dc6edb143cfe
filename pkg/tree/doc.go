// Package tree reads and writes trees in Newick, and turns them into the trees that
// models are fitted on.
//
// A tree takes two forms. An [Outline] is the tree as a file has it, where labels may be
// missing or repeated. Read one with [ReadNewick], or build one with [Outline.Add].
// [Outline.Named] turns it into a [dmcore.Tree], in which every node has a name of its own.
//
// To fit a tree model, whose tips are the features of the counts:
//
//	file, err := os.Open("tree.nwk")
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer file.Close()
//	outline, err := tree.ReadNewick(file.Name(), file)
//	if err != nil {
//		log.Fatal(err)
//	}
//	named, err := outline.Named()
//	if err != nil {
//		log.Fatal(err)
//	}
//	model, err := normalize.Fit(normalize.Files("counts.tsv"), normalize.FitOptions{Tree: named})
//
// That model has a Dirichlet-multinomial at each inner node, over the node's children. Its
// residuals, from [dmkit/pkg/normalize.Residuals], belong to branches, and a branch has the
// name of the node below it. Only the shape of the tree matters, so branch lengths are not kept.
//
// Nothing here recurses, so a tree may be as deep as it has tips.
package tree
