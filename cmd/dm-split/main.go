// Command dm-split divides counts at random into training and test parts.
package main

import (
	"math/big"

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
	})
}

type splitCommand struct {
	flags      *cli.Flags
	by         *string
	shares     *[]*big.Rat
	exact      *bool
	allowEmpty *bool
	train      sideFlag
	validate   sideFlag
	test       sideFlag
	seed       *int64
	in         *command.InputFlags
	out        *command.OutputFlags
}

// A sideFlag names the file of one side, or is "" to discard that side.
type sideFlag struct {
	name string
	path *string
}

func declareSide(f *cli.Flags, name string) sideFlag {
	usage := "write the part to " + name + " on to FILE, in the format of its suffix"
	return sideFlag{name: name, path: f.String(name+" FILE", usage)}
}

func setup(f *cli.Flags) cli.Action {
	c := &splitCommand{flags: f}
	c.by = cli.Choice(f, "by WHAT", "what to deal out", "row", "count")
	c.shares = cli.Var(f, "fraction F[,V]", []*big.Rat{big.NewRat(4, 5), big.NewRat(1, 5)},
		"the share that trains, and the share that validates; the rest tests (default 0.8)", split.ParseShares)
	c.exact = f.Bool("exact", "with --by count, train on exactly floor(F x total) counts of each row")
	c.allowEmpty = f.Bool("allow-empty", "let a side be empty, as for small shards or --fraction 1")
	c.train = declareSide(f, "train")
	c.validate = declareSide(f, "validate")
	c.test = declareSide(f, "test")
	c.seed = command.DeclareSeed(f)
	c.in = command.DeclareInput(f)
	c.out = command.DeclareFormat(f)
	return c.run
}

func (c *splitCommand) run(env *cli.Env) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	inputs := c.in.Open(env)
	sides, err := c.openSides(c.out.For(env, inputs))
	if err != nil {
		return err
	}
	opts := split.Options{ByCount: *c.by == "count", Exact: *c.exact, AllowEmpty: *c.allowEmpty, Seed: *c.seed}
	return split.Write(inputs.Each, sides, opts)
}

func (c *splitCommand) validates() bool { return *c.validate.path != "" }

func (c *splitCommand) checkFlags() error {
	hasThreeShares := len(*c.shares) == 3
	testShare := (*c.shares)[len(*c.shares)-1]
	switch {
	case c.flags.Given("train", "validate", "test") == "":
		return cli.Usagef("name the outputs with --train FILE and --test FILE")
	case hasThreeShares != c.validates():
		return cli.Usagef("--validate FILE and two fractions, such as --fraction 0.6,0.2, go together")
	case testShare.Sign() == 0 && !*c.allowEmpty:
		return cli.Usagef("--fraction leaves nothing to test on; lower it, or add --allow-empty")
	case *c.exact && *c.by == "row":
		return c.flags.Refuse("with --by row", "exact")
	}
	return nil
}

func (c *splitCommand) openSides(out *command.Outputs) ([]*split.Side, error) {
	flags := []sideFlag{c.train, c.test}
	if c.validates() {
		flags = []sideFlag{c.train, c.validate, c.test}
	}
	sides := make([]*split.Side, len(flags))
	for i, flag := range flags {
		sides[i] = &split.Side{Name: flag.name, Share: (*c.shares)[i]}
		if *flag.path == "" {
			continue
		}
		sink, err := out.OpenAt(*flag.path)
		if err != nil {
			return nil, err
		}
		sides[i].Sink = sink
	}
	return sides, nil
}
