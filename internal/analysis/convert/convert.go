// Package convert turns files of any format into one stream, and shapes it.
package convert

import (
	"bufio"
	"fmt"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/foreign"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// Options say how to shape. The steps from Round to SumBy apply in the order of the fields.
type Options struct {
	// Round rounds the values to whole numbers, and drops those that become zero.
	Round bool
	// Cols and Rows list the keys to keep, or are nil to keep all.
	Cols, Rows *sheet.KeyList
	// Where keeps the rows for which all hold.
	Where []Condition
	// These bound a row's total, and the number of its columns, unless they are zero.
	MinRowTotal, MaxRowTotal float64
	MinRowCols, MaxRowCols   int64
	MaxShares                []MaxShare
	// DropCols pick columns to leave out.
	DropCols []*foreign.Pattern
	// ColGroups, if not nil, has the groups whose columns are added up. TaxonRank, if not "", cuts those first.
	ColGroups *sheet.Grouping
	TaxonRank string
	// MinColRows keeps the columns that are in at least this many rows.
	MinColRows int64
	// TopCols, unless zero, keeps this many columns: those with the largest totals of absolute values.
	TopCols int64
	// SumBy, if not nil, adds up the rows that have the same group in every sheet.
	SumBy []*sheet.Grouping

	// Sheet, if not nil, has the columns of Where. Unless it is an input's own, it annotates the rows.
	Sheet        *sheet.File
	SheetKey     string // its column of keys, or ""
	SheetIsInput bool
	// Obs, if not nil, gets the sample annotations. The caller flushes it.
	Obs *bufio.Writer

	Notes    advice.Notes
	Progress fileio.Progress
}

// A conversion is one run of Write.
type conversion struct {
	opts      Options
	inputs    *foreign.Inputs
	rules     []*rowRule
	ungrouped int64 // the rows that SumBy has no group for
}

// Write converts inputs, into as many shards as there are sinks.
func Write(inputs *foreign.Inputs, opts Options, sinks []pipeline.Sink) error {
	inputs.KeepsSources = inputs.KeepsSources || opts.Obs != nil || opts.Sheet != nil
	var obs *sheet.Table
	if opts.Obs != nil {
		var err error
		obs, err = ownAnnotations(inputs, opts.Sheet != nil)
		if err != nil {
			return err
		}
	}
	c := &conversion{opts: opts, inputs: inputs}
	pass, err := c.shape(inputs.Each)
	if err != nil {
		return err
	}
	written, err := c.write(pass, sinks)
	if err != nil {
		return err
	}
	if err := c.reportLosses(written); err != nil {
		return err
	}
	if opts.Obs != nil {
		inputs.Annotated(obs).Write(opts.Obs)
	}
	opts.Notes.Addf("%s", c.describe(written))
	return nil
}

// ownAnnotations returns those that the inputs have. It is an error if there would be nothing to write.
func ownAnnotations(inputs *foreign.Inputs, hasSheet bool) (*sheet.Table, error) {
	var parts []*sheet.Table
	for i, in := range inputs.List {
		part, err := in.Annotations(sheet.Samples)
		if err != nil {
			return nil, err
		}
		inputs.Release(in)
		if part != nil {
			parts = append(parts, part.Prefixed(inputs.Prefix(i)))
		}
	}
	switch {
	case parts != nil:
		return sheet.Stack(parts), nil
	case len(inputs.List) == 1 && !hasSheet:
		return nil, fmt.Errorf("%s: only AnnData, MuData, loom and BIOM have sample annotations; drop --obs",
			inputs.List[0].Name)
	}
	return nil, nil
}

// shape applies the steps from Round to SumBy. To choose columns, it has to run the pass.
func (c *conversion) shape(pass triplet.Pass) (triplet.Pass, error) {
	opts := &c.opts
	if opts.Sheet != nil {
		pass = c.spooled(pass)
		if err := c.useSheet(pass); err != nil {
			return nil, err
		}
	}
	pass = c.filter(pass)
	if opts.ColGroups != nil || opts.TaxonRank != "" {
		var err error
		pass, err = c.sumCols(c.spooled(pass))
		if err != nil {
			return nil, err
		}
	}
	if opts.MinColRows > 0 || opts.TopCols > 0 {
		pass = c.spooled(pass)
		var cols colCensus
		if err := steps.Run(pass, cols.add); err != nil {
			return nil, err
		}
		pass = steps.KeepCols(pass, cols.best(opts.MinColRows, opts.TopCols))
	}
	if opts.SumBy != nil && pipeline.NeedsKeys(opts.SumBy[0]) {
		pass = c.spooled(pass)
		if err := pipeline.KeyByAllRows(pass, opts.SumBy[0]); err != nil {
			return nil, err
		}
	}
	if opts.SumBy != nil {
		pass = sumBy(pass, opts.SumBy, c.inputs.Options.Sort, &c.ungrouped)
	}
	return pass, nil
}

// useSheet runs the pass, to annotate its rows and to make rules of the conditions.
func (c *conversion) useSheet(pass triplet.Pass) error {
	lines, err := c.matchSheet(pass)
	if err != nil {
		return err
	}
	if !c.opts.SheetIsInput {
		c.inputs.Added = lines
	}
	for _, condition := range c.opts.Where {
		rule, err := condition.rule(lines, c.opts.Sheet.Name)
		if err != nil {
			return err
		}
		c.rules = append(c.rules, rule)
	}
	return nil
}

// filter applies the steps from Round to DropCols.
func (c *conversion) filter(pass triplet.Pass) triplet.Pass {
	opts := &c.opts
	if opts.Round {
		pass = rounded(pass)
	}
	if opts.Rows != nil || opts.Cols != nil {
		pass = tickListed(pass, opts.Rows, opts.Cols)
	}
	if opts.Cols != nil {
		pass = steps.KeepCols(pass, keysOf(opts.Cols))
	}
	if opts.Rows != nil {
		pass = redeclared(steps.KeepRows(pass, func(row *triplet.Row) bool {
			_, listed := opts.Rows.Keys.Find(row.Key)
			return listed
		}))
	}
	c.rules = append(c.rules, c.rowRules()...)
	if c.rules != nil {
		pass = applyRules(pass, c.rules)
	}
	for _, pattern := range opts.DropCols {
		pass = dropCols(pass, pattern)
	}
	return pass
}

// spooled returns a Pass that runs pass the first time, and later reads a copy of its rows.
func (c *conversion) spooled(pass triplet.Pass) triplet.Pass {
	spool := &pipeline.Spool{
		Source:   pass,
		Name:     "the converted rows",
		Dir:      c.inputs.Options.Sort.Dir,
		Options:  triplet.Options{Reals: true, Loose: true},
		Progress: c.opts.Progress,
	}
	return spool.Each
}

// write runs the pass into the sinks, and returns the census of what they got.
func (c *conversion) write(pass triplet.Pass, sinks []pipeline.Sink) (*census, error) {
	written := &census{}
	if len(sinks) == 1 {
		return written, pipeline.Drain(steps.InOrder(pass, written.add), sinks[0])
	}
	// Shards of equal size need the size of the whole first.
	pass = c.spooled(pass)
	if err := steps.Run(pass, written.add); err != nil {
		return nil, err
	}
	return written, writeShards(pass, written, sinks)
}

// reportLosses tells of rows that were lost, perhaps to keys that do not match.
func (c *conversion) reportLosses(written *census) error {
	opts := &c.opts
	if err := c.reportRules(written); err != nil {
		return err
	}
	opts.Rows.Report("row", opts.Notes)
	opts.Cols.Report("column", opts.Notes)
	if c.ungrouped > 0 {
		sheet := opts.SumBy[0]
		if written.rows == 0 {
			return fmt.Errorf("%s: none of the %d rows has a group; "+
				"the sheet's keys begin %s, and must be the row keys", sheet.Name, c.ungrouped, sheet.FirstKeys())
		}
		opts.Notes.Addf("skipped %d rows that have no group in %s", c.ungrouped, sheet.Name)
	}
	if written.rows == 0 && (opts.Rows != nil || opts.Cols != nil) {
		opts.Notes.Addf("warning: nothing is left; " +
			"--rows and --cols take the exact keys, one a line or in the first column")
	}
	return nil
}

// describe says in one line what was read and written.
func (c *conversion) describe(written *census) string {
	formats := c.inputs.Formats
	read := strings.Join(formats, ", and ")
	if len(formats) > 2 {
		read = fmt.Sprintf("%s, and %d more files", formats[0], len(formats)-1)
	}
	wrote := "wrote"
	if c.inputs.Options.Transpose {
		wrote = "transposed, and wrote"
	}
	cols := written.usedCols()
	size := fmt.Sprintf("%s; %s %d rows (samples) by %d columns (features) that have entries, %d in all",
		read, wrote, written.rows, cols.count, written.entries)
	if written.entries == 0 {
		return size
	}
	return fmt.Sprintf("%s; samples %s; features %s", size, &written.rowKeys, cols)
}
