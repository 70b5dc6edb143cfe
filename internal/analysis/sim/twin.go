package sim

import (
	"dmkit/internal/base/random"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// Twins returns a Pass over rows that null draws, one for each row of pass, with its key, its
// group and its total on the features that the model knows.
func Twins(null *pipeline.Null, pass triplet.Pass, seed int64) triplet.Pass {
	d := FromModel(null.Model)
	return pass.Then(func() triplet.Worker {
		matcher := pipeline.NewNull(null.Model, null.Strata).NewMatcher()
		r := random.New(seed, "sim twin")
		sampler := d.newSampler()
		scratch := newRowAccumulator(d.names.Len())
		var built triplet.Builder
		return func(b *triplet.Batch) error {
			built.Reset()
			for i := range b.Rows {
				split, err := matcher.Split(b, i)
				if err != nil {
					return err
				}
				if split.Seen == 0 {
					continue
				}
				r.Start(b.Rows[i].Key, 0)
				sampler.sample(r, matcher.Group, split.Total, scratch)
				built.Cols, built.Values = scratch.drain(built.Cols, built.Values)
				built.EndRow(b.Rows[i].Key)
			}
			b.Rows = built.Rows()
			b.Cols = d.names
			return nil
		}
	})
}
