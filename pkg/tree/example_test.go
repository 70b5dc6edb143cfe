package tree_test

import (
	"fmt"
	"log"
	"os"

	"dmkit/pkg/normalize"
	"dmkit/pkg/tree"
)

// Read a tree from a file, and fit a model on it. The file holds
//
//	(('CD4 T',7)pair,(x,spare));
//
// The root has no label, so it is named node1. The tip "spare" has no counts.
func Example() {
	const dir = "../../testdata/formats/v1/"
	file, err := os.Open(dir + "tree.nwk")
	if err != nil {
		log.Fatal(err)
	}
	outline, err := tree.ReadNewick(file.Name(), file)
	_ = file.Close() // it was only read
	if err != nil {
		log.Fatal(err)
	}
	named, err := outline.Named()
	if err != nil {
		log.Fatal(err)
	}

	counts := normalize.Files(dir + "counts.tsv")
	model, err := normalize.Fit(counts, normalize.FitOptions{Tree: named})
	if err != nil {
		log.Fatal(err)
	}

	// Each inner node has a block, whose columns are the children that have counts.
	for _, block := range model.Blocks {
		fmt.Printf("%s: concentration %.3g\n", model.Key(block.Node), block.Alpha0)
		for _, branch := range model.Cols[block.First:block.End] {
			fmt.Printf("  %s: share %.2f\n", model.Key(branch.Key), branch.Share)
		}
	}
	// Output:
	// node1: concentration 1.12
	//   pair: share 0.64
	//   node3: share 0.36
	// pair: concentration 0.629
	//   CD4 T: share 0.66
	//   7: share 0.34
	// node3: concentration +Inf
	//   x: share 1.00
}

// Build a tree in code, and write it.
func ExampleOutline_Add() {
	var outline tree.Outline
	root := outline.Add(0, "")
	lymphoid := outline.Add(root, "lymphoid")
	outline.Add(lymphoid, "B")
	outline.Add(lymphoid, "CD4 T")
	outline.Add(root, "monocyte")
	if err := outline.WriteNewick(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ((B,'CD4 T')lymphoid,monocyte);
}
