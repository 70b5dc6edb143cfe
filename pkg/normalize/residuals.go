package normalize

import (
	"math"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Residuals returns the rows of counts with each count replaced by its residual under
// model, or by what else opts ask for. With a tree model the columns are its branches.
// Name a column by the Cols of its batch or Scanner: the numbers are not the model's.
//
// Each run of the Pass runs counts once, and reports any fault in opts.
func Residuals(counts triplet.Pass, model *dmcore.Model, opts Options) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		if counts == nil {
			return errNoRows
		}
		t, err := newTransform(model, opts)
		if err != nil {
			return err
		}
		if err := t.apply(pipeline.KeyByFirstRow(counts, t.null.Strata))(newWorker); err != nil {
			return err
		}
		return t.null.Report(t.null.Losses(), opts.Remark)
	}
}

// A transform holds what all workers of one run share.
type transform struct {
	Options
	model *dmcore.Model
	null  *pipeline.Null
	dense bool // zeros get values too

	kernel      *dmcore.Kernel // nil for a baseline
	multinomial *dmcore.Kernel // for the shrinkage
}

func newTransform(m *dmcore.Model, opts Options) (*transform, error) {
	if err := checkFitted(m); err != nil {
		return nil, err
	}
	if err := opts.Check(); err != nil {
		return nil, err
	}
	opts = opts.withDefaults(m)
	if err := opts.checkModel(m); err != nil {
		return nil, err
	}
	t := &transform{
		Options: opts,
		model:   m,
		dense:   opts.Family.Dense() && !opts.NonzeroOnly,
		null: &pipeline.Null{
			Model:  m,
			Name:   opts.ModelName,
			Unseen: pipeline.Unseen(opts.Unseen),
			Strata: opts.Groups.sheet(),
		},
	}
	switch opts.Family {
	case DM:
		t.kernel = dmcore.NewKernel(m)
	case Multinomial:
		t.kernel = multinomialKernel(m)
	}
	if opts.Value == Shrinkage {
		t.multinomial = multinomialKernel(m)
	}
	return t, nil
}

func multinomialKernel(m *dmcore.Model) *dmcore.Kernel {
	return dmcore.NewKernel(m.WithAlpha0(math.Inf(1)))
}

// apply returns the Pass of values. With a flat model and a sparse family each value
// takes the place of its count. Otherwise the rows outgrow those of the input.
func (t *transform) apply(counts triplet.Pass) triplet.Pass {
	m := t.model
	if m.Tree == nil && !t.dense {
		return counts.Then(func() triplet.Worker { return t.newWorker().replaceCounts })
	}
	expansion := pipeline.Expansion{
		NewExpander: func() pipeline.Expander { return t.newWorker().expandRow },
		Cols:        m.Keys,
		MaxPerEntry: len(m.Cols),
		MaxPerRow:   len(m.Cols),
		KeepsCols:   m.Tree == nil,
	}
	if !t.dense {
		expansion.MaxPerEntry = slices.Max(m.Tree.Depths())
	}
	return expansion.Apply(counts)
}

// A worker has the buffers of one goroutine.
type worker struct {
	*transform
	matcher *pipeline.Matcher
	scratch []float64
}

func (t *transform) newWorker() *worker {
	return &worker{transform: t, matcher: t.null.NewMatcher()}
}

func (w *worker) replaceCounts(b *triplet.Batch) error {
	for i := range b.Rows {
		split, err := w.matcher.Split(b, i)
		if err != nil {
			return err
		}
		if split.Seen > 0 {
			w.values(&split.Parts[0], b.Rows[i].Values)
		}
	}
	return nil
}

func (w *worker) expandRow(b *triplet.Batch, i int, out *triplet.Builder) error {
	split, err := w.matcher.Split(b, i)
	if err != nil {
		return err
	}
	for j := range split.Parts {
		w.appendPart(&split.Parts[j], out)
	}
	return nil
}

func (w *worker) appendPart(p *dmcore.Part, out *triplet.Builder) {
	m := w.model
	block := &m.Blocks[p.Block]
	switch {
	case w.PerNode:
		out.Add(block.Node, w.nodeValue(p))
	case w.dense:
		w.scratch = pipeline.Dense(w.scratch, m, p)
		b := newBaseline(&w.Options, m, p)
		for col := block.First; col < block.End; col++ {
			out.Add(m.Cols[col].Key, b.value(col, w.scratch[col-block.First]))
		}
	default:
		w.values(p, p.Counts)
		for i, col := range p.Cols {
			out.Add(m.Cols[col].Key, p.Counts[i])
		}
	}
}

// values sets out, which may be p.Counts, to the values of p's entries.
func (w *worker) values(p *dmcore.Part, out []float64) {
	switch {
	case w.kernel == nil:
		b := newBaseline(&w.Options, w.model, p)
		for i, col := range p.Cols {
			out[i] = b.value(col, p.Counts[i])
		}
	case w.Value == Residual:
		w.kernel.Residuals(p, out)
	case w.Value == Shrinkage:
		w.scratch = buffer.Resize(w.scratch, len(out))
		w.multinomial.Residuals(p, w.scratch)
		w.kernel.Residuals(p, out)
		for i := range out {
			out[i] = max(math.Abs(w.scratch[i])-math.Abs(out[i]), 0) // only rounding could make it negative
		}
	default:
		w.kernel.Terms(p, out)
		for i, term := range out {
			out[i] = w.Value.of(term, term)
		}
	}
}

// nodeValue is the value of the sum of a part's terms. Its sign is that of the node's
// first child, which is below its expectation if it has no count.
func (w *worker) nodeValue(p *dmcore.Part) float64 {
	term := w.sumTerms(w.kernel, p)
	sign := -1.0
	first := slices.Index(p.Cols, w.model.Blocks[p.Block].First)
	if first >= 0 {
		sign = w.scratch[first]
	}
	if w.Value == Shrinkage {
		return math.Sqrt(math.Abs(w.sumTerms(w.multinomial, p))) - math.Sqrt(math.Abs(term))
	}
	return w.Value.of(term, sign)
}

// sumTerms adds a part's terms, and leaves them in w.scratch.
func (w *worker) sumTerms(k *dmcore.Kernel, p *dmcore.Part) float64 {
	w.scratch = buffer.Resize(w.scratch, len(p.Cols))
	k.Terms(p, w.scratch)
	var sum float64
	for _, term := range w.scratch {
		sum += term
	}
	return sum
}
