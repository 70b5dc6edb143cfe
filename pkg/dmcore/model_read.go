package dmcore

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/label"
)

// A column's numbers must be above these, which are far below any that a fit gives.
const (
	minTheta = 1e-100
	minShare = 1e-30
)

const badConcentration = "a concentration is out of range"

// ReadModel reads what [Model.Write] wrote, to the end of r. Messages call r name.
// A file that is cut short, or whose blocks do not fit together, is an error.
func ReadModel(name string, r io.Reader) (*Model, error) {
	in := &modelReader{recordReader: newRecordReader(name, r, modelFile)}
	err := in.begin()
	if err == io.EOF {
		return nil, modelFile.emptyError(name)
	}
	if err != nil {
		return nil, err
	}
	m, err := in.read()
	if err != nil {
		return nil, err
	}
	err = in.begin()
	if err != io.EOF {
		return nil, in.Wrap(errors.New("there is more after the model's end line; " +
			"models do not merge, so join the statistics and fit those"))
	}
	return m, nil
}

type modelReader struct {
	*recordReader
	model    *Model
	nodes    treeBuilder
	features label.Dict // the keys of a flat model
	group    string     // of the blocks that follow
}

// read reads from after the version line to the end line.
func (r *modelReader) read() (*Model, error) {
	m := &Model{}
	m.Fit.Shared = Estimate{Alpha0: math.NaN(), StdErr: math.NaN()}
	r.model = m
	for r.next() {
		r.record()
	}
	r.check(len(m.Blocks) > 0, "it has no block")
	if r.fault != nil {
		return nil, r.fault
	}

	m.Tree = r.nodes.tree()
	m.keys = r.features.List()
	if m.Tree != nil {
		m.keys = m.Tree.names
	}
	r.checkErr(m.index())
	return m, r.fault
}

func (r *modelReader) record() {
	inHeader := len(r.model.Blocks) == 0
	switch {
	case r.name == "col" && !inHeader:
		r.col()
	case r.name == "block":
		r.block()
	case r.name == "group":
		r.group = strings.Clone(r.key())
	case inHeader:
		r.headerRecord()
	default:
		r.reject(unknownLine)
	}
}

// headerRecord reads a record of a kind that must come before the first block.
func (r *modelReader) headerRecord() {
	fit := &r.model.Fit
	switch r.name {
	case "node":
		r.node(&r.nodes)
	case "method":
		fit.Method = Method(r.field())
	case "pool":
		fit.Pool = Pool(r.field())
	case "joint":
		fit.Joint = r.flag()
	case "per_group":
		fit.PerGroup = r.flag()
	case "iterations":
		fit.Iterations = int(r.integer())
	case "converged":
		fit.Converged = r.flag()
	case "alpha0":
		fit.Shared = r.estimate()
	default:
		r.reject(unknownLine)
	}
}

func (r *modelReader) estimate() Estimate {
	var e Estimate
	e.Alpha0 = r.real()
	e.StdErr = r.real()
	e.Status = Status(r.field())
	r.check(validAlpha0(e.Alpha0), badConcentration)
	statuses := []Status{Interior, Infinite, Floor, Uninformative, Given}
	r.check(slices.Contains(statuses, e.Status), "a status is unknown")
	return e
}

// knownNode reads the name of a node, and returns its number.
func (r *modelReader) knownNode() uint32 {
	node, ok := r.nodes.names.Find(r.key())
	r.check(ok, "a name is not in its tree")
	return node
}

// groupIndex returns the index of the current group, which it adds to the model if it is new.
func (r *modelReader) groupIndex() int {
	m := r.model
	last := len(m.Groups) - 1
	if last >= 0 {
		if m.Groups[last] == r.group {
			return last
		}
		r.checkGroupOrder(m.Groups[last], r.group)
	}
	m.Groups = append(m.Groups, r.group)
	return last + 1
}

// block starts a block without columns.
func (r *modelReader) block() {
	m := r.model
	first := uint32(len(m.Cols))
	b := Block{Group: r.groupIndex(), First: first, End: first}
	b.Estimate = r.estimate()
	b.Rows = r.integer()
	b.Total = r.integer()
	b.LogLik = r.real()
	b.DirichletAlpha0 = r.real()
	if !r.nodes.empty() {
		b.Node = r.knownNode()
	}
	r.check(validFiniteAlpha0(b.DirichletAlpha0), badConcentration)
	m.Blocks = append(m.Blocks, b)
}

// col adds a column to the last block.
func (r *modelReader) col() {
	m := r.model
	c := Col{Block: uint32(len(m.Blocks) - 1)}
	b := &m.Blocks[c.Block]
	if r.nodes.empty() {
		c.Key, _ = r.features.Add(r.key())
	} else {
		c.Key = r.knownNode()
	}
	c.Sum = r.integer()
	c.Rows = r.integer()
	c.Theta = r.real()
	if m.Fit.Joint {
		c.Share = r.real()
	} else {
		c.Share = float64(c.Sum) / float64(b.Total)
	}

	validCounts := c.Sum > 0 && c.Rows > 0 && c.Rows <= b.Rows
	validShare := c.Share > minShare && c.Share <= 1
	r.check(validCounts && validShare && c.Theta > minTheta, "a number is out of range")
	m.Cols = append(m.Cols, c)
	b.End++
}
