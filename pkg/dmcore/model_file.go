package dmcore

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// Write writes m in the model format. Every number reads back exactly.
func (m *Model) Write(w io.Writer) error {
	r := newRecordWriter(w, "model")
	r.start("method").text(string(m.Fit.Method))
	r.start("pool").text(string(m.Fit.Pool))
	r.start("joint").flag(m.Fit.Joint)
	r.start("per_group").flag(m.Fit.PerGroup)
	r.start("iterations").integer(int64(m.Fit.Iterations))
	r.start("converged").flag(m.Fit.Converged)
	if m.Fit.Shared.Status != "" {
		r.start("alpha0").estimate(m.Fit.Shared)
	}
	r.tree(m.Tree)
	for _, b := range m.Blocks {
		if group := m.Groups[b.Group]; group != "" && b.Node == 0 {
			r.start("group").text(group)
		}
		r.start("block").estimate(b.Estimate).integer(b.Rows).integer(b.Total).real(b.LogLik).real(b.DirichletAlpha0)
		if m.Tree != nil {
			r.text(m.Key(b.Node))
		}
		for _, c := range m.Cols[b.First:b.End] {
			if r.start("col").text(m.Key(c.Key)).integer(c.Sum).integer(c.Rows).real(c.Theta); m.Fit.Joint {
				r.real(c.Share)
			}
		}
	}
	return r.close()
}

func (r *recordWriter) estimate(e Estimate) *recordWriter {
	return r.real(e.Alpha0).real(e.StdErr).text(string(e.Status))
}

// ReadModel reads a model file, which messages call name.
func ReadModel(name string, r io.Reader) (*Model, error) {
	in := &modelReader{recordReader: recordReader{Lines: textio.NewLines(name, r), kind: "model", make: advice.WriteModel, remake: advice.WriteModelAgain}}
	if err := in.begin(); err == io.EOF {
		return nil, advice.Errorf(in.remake, "%s:1: the model file is empty", name)
	} else if err != nil {
		return nil, err
	}
	m := &in.model
	m.Fit.Shared = Estimate{Alpha0: math.NaN(), StdErr: math.NaN()}
	for in.next() {
		in.record()
	}
	if m.Tree, m.keys = in.nodes.tree(), in.features.List(); m.Tree != nil {
		m.keys = m.Tree.names
	}
	if in.check(len(m.Blocks) > 0, "it has no block"); in.fault == nil {
		in.fail(m.index())
	}
	if in.fault != nil {
		return nil, in.fault
	}
	if err := in.begin(); err != io.EOF {
		return nil, in.Wrap(errors.New("there is more after the model's end line; models do not merge, so join the statistics and fit those"))
	}
	return m, nil
}

type modelReader struct {
	recordReader
	model    Model
	nodes    treeBuilder
	features label.Dict
	group    string
}

func (r *modelReader) record() {
	fit, inHead := &r.model.Fit, len(r.model.Blocks) == 0
	switch {
	case r.name == "col" && !inHead:
		r.col()
	case r.name == "block":
		r.block()
	case r.name == "group":
		r.group = strings.Clone(r.key())
	case !inHead:
		r.check(false, "the line is of no known kind, or out of place")
	case r.name == "node":
		r.node(&r.nodes)
	case r.name == "method":
		fit.Method = Method(r.field())
	case r.name == "pool":
		fit.Pool = Pool(r.field())
	case r.name == "joint":
		fit.Joint = r.integer() != 0
	case r.name == "per_group":
		fit.PerGroup = r.integer() != 0
	case r.name == "iterations":
		fit.Iterations = int(r.integer())
	case r.name == "converged":
		fit.Converged = r.integer() != 0
	case r.name == "alpha0":
		fit.Shared = r.estimate()
	default:
		r.check(false, "the line is of no known kind, or out of place")
	}
}

func (r *modelReader) estimate() Estimate {
	e := Estimate{r.real(), r.real(), Status(r.field())}
	r.check(validAlpha0(e.Alpha0), "a concentration is out of range")
	r.check(slices.Contains([]Status{Interior, Infinite, Floor, Uninformative, Given}, e.Status), "a status is unknown")
	return e
}

func (r *modelReader) findNode() uint32 {
	node, ok := r.nodes.names.Find(r.key())
	r.check(ok, "a name is not in its tree")
	return node
}

func (r *modelReader) block() {
	m := &r.model
	if last := len(m.Groups) - 1; last < 0 || m.Groups[last] != r.group {
		r.check(last < 0 || m.Groups[last] != "" && m.Groups[last] < r.group, "the groups are out of order")
		m.Groups = append(m.Groups, r.group)
	}
	b := Block{Estimate: r.estimate(), Rows: r.integer(), Total: r.integer(), LogLik: r.real(), DirichletAlpha0: r.real()}
	b.Group, b.First, b.End = len(m.Groups)-1, uint32(len(m.Cols)), uint32(len(m.Cols))
	if len(r.nodes.parents) > 0 {
		b.Node = r.findNode()
	}
	r.check(b.DirichletAlpha0 >= minAlpha0 && b.DirichletAlpha0 <= MaxAlpha0, "a concentration is out of range")
	m.Blocks = append(m.Blocks, b)
}

func (r *modelReader) col() {
	m := &r.model
	c := Col{Block: uint32(len(m.Blocks) - 1)}
	b := &m.Blocks[c.Block]
	if len(r.nodes.parents) > 0 {
		c.Key = r.findNode()
	} else {
		c.Key, _ = r.features.Add(r.key())
	}
	c.Sum, c.Rows, c.Theta = r.integer(), r.integer(), r.real()
	if c.Share = float64(c.Sum) / float64(b.Total); m.Fit.Joint {
		c.Share = r.real()
	}
	r.check(c.Sum > 0 && c.Rows > 0 && c.Rows <= b.Rows && c.Theta > 1e-100 && c.Share > 1e-30 && c.Share <= 1, "a number is out of range")
	m.Cols = append(m.Cols, c)
	b.End++
}
