// Package resid turns a stream of counts into a stream of residuals.
package resid

import (
	"math"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A transform holds what all workers share.
type transform struct {
	Options
	model *dmcore.Model
	// kernel is nil for a baseline. multinomial is there for the shrinkage.
	kernel, multinomial *dmcore.Kernel
	dense               bool
}

// Write writes the residuals of one pass of rows.
func Write(env *cli.Env, pass triplet.Pass, null *pipeline.Null, opts Options, sink cli.Sink) error {
	m := null.Model
	if err := opts.settle(m); err != nil {
		return err
	}
	t := &transform{Options: opts, model: m, dense: opts.Family.dense() && !opts.NonzeroOnly}
	if opts.Family == Multinomial || opts.Value == Shrinkage {
		t.multinomial = dmcore.NewKernel(m.WithAlpha0(math.Inf(1)))
		t.kernel = t.multinomial
	}
	if opts.Family == DM {
		t.kernel = dmcore.NewKernel(m)
	}
	if t.dense {
		size := m.Size()
		env.Notef("warning: --family %s has a value at every zero, so a row takes up to %d lines, and the model's %d rows about %.3g; --nonzero-only keeps the input's pattern",
			opts.Family, len(m.Cols)/len(m.Groups), size.Rows, float64(size.Rows)*float64(len(m.Cols)/len(m.Groups)))
	}

	var err error
	if m.Tree == nil && !t.dense {
		err = pass(func() triplet.Worker { return t.inPlace(null.NewMatcher(), sink) })
	} else {
		err = t.expand(pass, null, sink)
	}
	if err != nil {
		return err
	}
	return null.Report(env, null.Losses())
}

// A worker has the buffers of one goroutine.
type worker struct {
	*transform
	own, other []float64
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
		w.other = buffer.Resize(w.other, len(out))
		w.multinomial.Residuals(p, w.other)
		w.kernel.Residuals(p, out)
		for i := range out {
			out[i] = max(math.Abs(w.other[i])-math.Abs(out[i]), 0) // rounding aside, it is never negative
		}
	default:
		w.kernel.Terms(p, out)
		for i, term := range out {
			out[i] = w.Value.of(term, term)
		}
	}
}

// nodeValue adds a part's terms. The sign is that of the node's first child.
func (w *worker) nodeValue(p *dmcore.Part) float64 {
	w.own = buffer.Resize(w.own, len(p.Cols))
	sum := func(k *dmcore.Kernel) (sum float64) {
		k.Terms(p, w.own)
		for _, term := range w.own {
			sum += term
		}
		return sum
	}
	term, sign := sum(w.kernel), -1.0
	if first := slices.Index(p.Cols, w.model.Blocks[p.Block].First); first >= 0 {
		sign = w.own[first]
	}
	if w.Value == Shrinkage {
		return math.Sqrt(math.Abs(sum(w.multinomial))) - math.Sqrt(math.Abs(term))
	}
	return w.Value.of(term, sign)
}

// inPlace serves a flat model and a sparse family, where each value replaces its count.
func (t *transform) inPlace(matcher *pipeline.Matcher, sink cli.Sink) triplet.Worker {
	w := worker{transform: t}
	return func(b *triplet.Batch) error {
		for i := range b.Rows {
			split, err := matcher.Split(b, i)
			if err != nil {
				return err
			}
			if split.Seen > 0 {
				w.values(&split.Parts[0], b.Rows[i].Values)
			}
		}
		return sink.Write(b)
	}
}

// expand serves trees and dense families, whose rows outgrow the input's.
func (t *transform) expand(pass triplet.Pass, null *pipeline.Null, sink cli.Sink) error {
	m := t.model
	e := pipeline.Expansion{Cols: m.Keys, Most: len(m.Cols), Growth: len(m.Cols), KeepsCols: m.Tree == nil}
	if !t.dense {
		e.Growth = slices.Max(m.Tree.Depths())
	}
	return e.Run(pass, sink, func() pipeline.Expander {
		w, matcher := worker{transform: t}, null.NewMatcher()
		return func(b *triplet.Batch, i int, out *triplet.Builder) error {
			split, err := matcher.Split(b, i)
			for j := range split.Parts {
				w.appendPart(&split.Parts[j], out)
			}
			return err
		}
	})
}

func (w *worker) appendPart(p *dmcore.Part, out *triplet.Builder) {
	m := w.model
	switch block := &m.Blocks[p.Block]; {
	case w.PerNode:
		out.Add(block.Node, w.nodeValue(p))
	case w.dense:
		w.own = pipeline.Dense(w.own, m, p)
		b := newBaseline(&w.Options, m, p)
		for col := block.First; col < block.End; col++ {
			out.Add(m.Cols[col].Key, b.value(col, w.own[col-block.First]))
		}
	default:
		w.values(p, p.Counts)
		for i, col := range p.Cols {
			out.Add(m.Cols[col].Key, p.Counts[i])
		}
	}
}
