package convert

import (
	"fmt"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/format/foreign"
	"dmkit/pkg/triplet"
)

// A MaxShare bounds the share of a row's total that some features may have.
type MaxShare struct {
	*foreign.Pattern
	Share float64
}

// A rowRule is one reason to take rows out.
type rowRule struct {
	flag string
	// newTest returns for one goroutine whether a row stays.
	newTest func() rowTest
	failed  atomic.Int64
}

type rowTest func(cols *triplet.Labels, row *triplet.Row) bool

// rowRules returns those that the options ask for, but for the list of rows. A bound of zero is none, so a row of
// residuals with a negative total stays.
func (c *conversion) rowRules() []*rowRule {
	var rules []*rowRule
	bound := func(flag string, limit float64, stays func(*triplet.Row) bool) {
		test := func(_ *triplet.Labels, row *triplet.Row) bool { return stays(row) }
		if limit != 0 {
			typed := fmt.Sprintf("%s %.15g", flag, limit)
			rules = append(rules, &rowRule{flag: typed, newTest: func() rowTest { return test }})
		}
	}
	o := &c.opts
	bound("--min-row-total", o.MinRowTotal, func(r *triplet.Row) bool { return floats.Sum(r.Values) >= o.MinRowTotal })
	bound("--max-row-total", o.MaxRowTotal, func(r *triplet.Row) bool { return floats.Sum(r.Values) <= o.MaxRowTotal })
	bound("--min-row-cols", float64(o.MinRowCols), func(r *triplet.Row) bool {
		return int64(len(r.Cols)) >= o.MinRowCols
	})
	bound("--max-row-cols", float64(o.MaxRowCols), func(r *triplet.Row) bool {
		return int64(len(r.Cols)) <= o.MaxRowCols
	})
	for _, most := range o.MaxShares {
		typed := fmt.Sprintf("--max-share %s=%g", most.Text, most.Share)
		rules = append(rules, &rowRule{flag: typed, newTest: func() rowTest {
			share := most.NewShare()
			return func(cols *triplet.Labels, row *triplet.Row) bool { return share(cols, row) <= most.Share }
		}})
	}
	return rules
}

// applyRules drops the rows that fail any. Every rule sees every row, so its count does not depend on the others.
func applyRules(pass triplet.Pass, rules []*rowRule) triplet.Pass {
	return redeclared(pass.Then(func() triplet.Worker {
		var tests []rowTest
		for _, rule := range rules {
			tests = append(tests, rule.newTest())
		}
		return func(b *triplet.Batch) error {
			b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
				fails := false
				for i, stays := range tests {
					if !stays(b.Cols, &row) {
						rules[i].failed.Add(1)
						fails = true
					}
				}
				return fails
			})
			return nil
		}
	}))
}

// reportRules tells what each rule took out. A pattern that matched nothing is an error.
func (c *conversion) reportRules(written *census) error {
	opts := &c.opts
	for _, pattern := range opts.DropCols {
		if err := pattern.Check(); err != nil {
			return err
		}
	}
	for _, most := range opts.MaxShares {
		if err := most.Check(); err != nil {
			return err
		}
		if !most.HasCounts() {
			opts.Notes.Addf("warning: no row has counts on %.60q, so --max-share keeps all; if --cols or "+
				"--shared-cols "+
				"left those features out, filter each input first", most.Text)
		}
	}
	for _, rule := range c.rules {
		opts.Notes.Addf("%s took out %d rows", rule.flag, rule.failed.Load())
	}
	if written.rows == 0 && c.rules != nil {
		opts.Notes.Addf("warning: no row is left; a row must pass every rule")
	}
	return nil
}
