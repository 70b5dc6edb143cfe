package diff

import (
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// compareStored takes each group in turn as A, against one B. It copies the rows once, so that each
// comparison reads only its own.
func (r *run) compareStored(input triplet.Pass) error {
	s := r.sides("")
	var names []string
	store, err := pipeline.StoreRows(s.only(input, func(c *census) (err error) {
		names, err = s.candidates(c.sizes)
		if err == nil {
			s.describeEach(c.sizes, r.opts.Notes)
			s.noteUngrouped(c.sizes, r.opts.Notes)
		}
		return err
	}))
	if err != nil {
		return err
	}
	defer store.Close()
	for _, name := range names {
		s := r.sides(name)
		opts := r.opts
		opts.Notes = func(remark error) { r.opts.Notes.Add(inGroup(name, remark)) }
		var rows []int
		for row, key := range store.Keys {
			if s.ofRow(key) != neither {
				rows = append(rows, row)
			}
		}
		sums, err := r.sumsOfTwo(store.Rows(rows), r.Strata, s.ofRow, opts)
		if err != nil {
			return inGroup(name, err)
		}
		c := sums.comparison(sideA, opts)
		if err := c.testProportions(r.Groups.Name, opts); err != nil {
			r.skipGroup(name, err)
			continue
		}
		result := c.result(opts)
		result.addConstant("a", name)
		r.out.write(result.headings, result.text(opts.Digits))
	}
	return r.out.err()
}
