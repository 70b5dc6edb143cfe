package diff

import (
	"fmt"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/base/parallel"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// compareEachWithRest takes each group in turn as A. All comparisons have the same rows, and so share one
// null, and one pass for as many groups as a few hundred megabytes hold.
func (r *run) compareEachWithRest(input triplet.Pass) error {
	var counted *census
	var names []string
	rows := r.sides("").only(input, func(c *census) (err error) {
		counted = c
		names, err = r.checkGroups(c)
		return err
	})
	null, err := r.nullOf(rows, r.Strata.Grouping)
	if err == nil && counted == nil { // the model was given
		err = rows(steps.Discard)
	}
	if err != nil {
		return err
	}
	const mostSums = 1 << 22 // of 64 bytes each, or 144 on a tree
	groupsPerPass := max(mostSums/len(null.Model.Cols)-1, 1)
	for some := range slices.Chunk(names, groupsPerPass) {
		sums, err := gatherSums(null, rows, r.classesOf(some), r.opts)
		if err != nil {
			return err
		}
		if err := r.writeEach(sums, some, counted); err != nil {
			return err
		}
	}
	return r.out.err()
}

// classesOf returns a class for each of the groups, which are in order, and one more for all others.
func (r *run) classesOf(groups []string) classes {
	return classes{count: len(groups) + 1, of: func(key string) int {
		class, found := slices.BinarySearchFunc(groups, r.Groups.Group(key), label.Compare)
		if !found {
			return len(groups)
		}
		return class
	}}
}

// writeEach tests the groups in parallel, and writes their lines and remarks in order.
func (r *run) writeEach(sums *passSums, groups []string, counted *census) error {
	return parallel.RangeInOrder(len(groups), 1, func() (func(class, _ int) error, func()) {
		var remarks []error
		var write func()
		work := func(class, _ int) error {
			name := groups[class]
			opts := r.opts
			opts.Notes = func(remark error) { remarks = append(remarks, inGroup(name, remark)) }
			r.sides(name).noteApart(counted, opts.Notes)
			c := sums.comparison(class, opts)
			if err := c.testProportions(r.Groups.Name, opts); err != nil {
				write = func() { r.skipGroup(name, err) }
				return nil //nolint:nilerr // the other groups go on
			}
			result := c.result(opts)
			result.addConstant("a", name)
			text := result.text(opts.Digits)
			write = func() { r.out.write(result.headings, text) }
			return nil
		}
		return work, func() {
			for _, remark := range remarks {
				r.opts.Notes.Add(remark)
			}
			remarks = nil
			write()
		}
	})
}

func inGroup(name string, err error) error { return fmt.Errorf("group %.60q: %w", name, err) }

// skipGroup tells of a group that shares no stratum with B.
func (r *run) skipGroup(name string, err error) {
	r.opts.Notes.Addf("warning: skipped the group %.60q, which shares no stratum with B", name)
	r.out.skipped = err
}
