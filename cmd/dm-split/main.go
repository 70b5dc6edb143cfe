// Command dm-split divides counts at random into training and test parts.
package main

import (
	"math/big"
	"strings"

	"dmkit/internal/analysis/split"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-split",
		Summary:  "divide counts at random into training and test parts",
		Operands: "[COUNTS...]",
		About: `
The parts add up to the input exactly. --by row deals out whole rows, by their
keys alone. --by count sends each count to one side independently (binomial
thinning), so every row is on all sides. A side without a file is discarded, and
- is stdout.

A row goes the same way whenever the seed is the same, so shards can be split one
by one. For that reason, splitting a part again needs another --seed.`,
		Examples: `
dm-split --train train.tsv.zst --test test.tsv.zst counts.tsv.zst
dm-split --by count --exact --fraction 0.7 --train a.dmb --test b.dmb counts.dmb
dm-split --fraction 0.6,0.2 --train a.tsv --validate b.tsv --test c.tsv counts.tsv`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	by := cli.Choice(f, "by WHAT", "what to deal out", "row", "count")
	shares := cli.Var(f, "fraction F[,V]", []*big.Rat{big.NewRat(4, 5), big.NewRat(1, 5)}, "the share that trains, and the share that validates; the rest tests (default 0.8)",
		func(text string) ([]*big.Rat, error) { return split.ParseShares(strings.Split(text, ",")) })
	exact := f.Bool("exact", "with --by count, train on exactly floor(F x total) counts of each row")
	paths := map[string]*string{}
	for _, side := range []string{"train", "validate", "test"} {
		paths[side] = f.String(side+" FILE", "write the part to "+side+" on to FILE, in the format of its suffix")
	}
	seed, in := command.DeclareSeed(f), command.DeclareInput(f)
	out := command.DeclareFormat(f, in)

	return func(env *cli.Env) (err error) {
		names := []string{"train", "test"}
		switch {
		case f.Given("train", "validate", "test") == "":
			return cli.Usagef("name the outputs with --train FILE and --test FILE")
		case (len(*shares) == 3) != (*paths["validate"] != ""):
			return cli.Usagef("--validate FILE and two fractions, such as --fraction 0.6,0.2, go together")
		case *exact && *by == "row":
			return f.Refuse("with --by row", "exact")
		case len(*shares) == 3:
			names = []string{"train", "validate", "test"}
		}
		sides := make([]*split.Side, len(names))
		for i, name := range names {
			sides[i] = &split.Side{Name: name, Share: (*shares)[i]}
			if *paths[name] == "" {
				continue
			}
			if sides[i].Sink, err = out.OpenAt(env, *paths[name]); err != nil {
				return err
			}
		}
		return split.Write(in.Once(env), sides, split.Options{ByCount: *by == "count", Exact: *exact, Seed: *seed})
	}
}
