package triplet_test

import (
	"fmt"
	"log"
	"os"
	"sync/atomic"

	"dmkit/pkg/triplet"
)

const countsFile = "../../testdata/formats/v1/counts.tsv"

// Read a file row by row.
func Example() {
	stream, err := triplet.Open([]string{countsFile}, triplet.Options{})
	if err != nil {
		log.Fatal(err)
	}
	rows := triplet.NewScanner(stream.Each)
	defer rows.Close()
	for rows.Scan() {
		row := rows.Row()
		fmt.Print(row.Key, ":")
		for i, col := range row.Cols {
			fmt.Printf(" %q=%g", rows.Cols().Key(col), row.Values[i])
		}
		fmt.Println()
	}
	if err := rows.Err(); err != nil {
		fmt.Println(err)
	}
	// Output:
	// r1: "CD4 T"=9 "7"=1
	// r2: "7"=12 "x"=2
	// r3: "CD4 T"=3 "x"=20
	// r4: "7"=1 "x"=1 "CD4 T"=15
}

// Work on all cores, where the order of the rows does not matter.
func ExampleStream_Each() {
	stream, err := triplet.Open([]string{countsFile}, triplet.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var nonzeros atomic.Int64
	err = stream.Each(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			for _, row := range b.Rows {
				nonzeros.Add(int64(len(row.Cols)))
			}
			return nil
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(nonzeros.Load(), "nonzeros")
	// Output: 9 nonzeros
}

// Turn a packed file into text.
func ExampleWriter() {
	stream, err := triplet.Open([]string{"../../testdata/formats/v1/named.dmb"}, triplet.Options{Reals: true})
	if err != nil {
		log.Fatal(err)
	}
	w, err := triplet.NewWriter(os.Stdout, triplet.WriteOptions{Digits: 2})
	if err != nil {
		log.Fatal(err)
	}
	if err := stream.Each(func() triplet.Worker { return w.Write }); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// AAA-1	G1	0.87
	// AAA-1	G3	0.79
	// TTT-1	G1	-0.88
	// TTT-1	G2	1.4
}
