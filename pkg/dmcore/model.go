package dmcore

import (
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/base/special"
	"dmkit/pkg/triplet"
)

// The range of a finite concentration.
const (
	// FloorAlpha0 stands in for a maximum of the likelihood at 0.
	FloorAlpha0 = 1e-8
	// MaxAlpha0 is the largest value short of +Inf.
	MaxAlpha0 = 1e30

	// minAlpha0 is the smallest in a model file. A tied node's share can take it below the floor.
	minAlpha0 = 1e-30
)

// Labels is a numbered list of names. See [triplet.Labels] for its methods.
type Labels = triplet.Labels

// A Status says how a concentration came about.
type Status string

// The statuses.
const (
	Interior      Status = "interior"       // a maximum of the likelihood, or a moment estimate
	Infinite      Status = "infinite"       // no overdispersion: +Inf
	Floor         Status = "floor"          // each row has one feature: FloorAlpha0
	Uninformative Status = "no-information" // the likelihood is flat: +Inf
	Given         Status = "given"          // set by the user
)

// An Estimate is a concentration α0, and how it came about. A small α0 means bursty
// counts, and +Inf is the multinomial.
type Estimate struct {
	Alpha0 float64
	StdErr float64 // of log Alpha0; NaN if there is none
	Status Status
}

// A Model is a fitted null. It comes from [Fit] or [ReadModel]; one that is built by hand
// lacks its look-up tables. Treat it as read-only; it is then safe for concurrent use.
type Model struct {
	Fit    FitReport
	Blocks []Block // by group, then parents before children
	Cols   []Col   // by block

	// Groups names the strata in ascending order. A group that is given as an int is an
	// index into it. Without strata there is one group, 0, whose name is "".
	Groups []string
	// Tree holds the nodes that had counts. It is nil for a flat model.
	Tree *Tree

	keys *label.List
	// These hold an index plus one, so that 0 says that the group has none.
	colOf   [][]uint32 // by group and key
	blockOf [][]uint32 // by group and node; a flat model has only node 0

	fault error // of an invalid concentration given to WithAlpha0
}

// A FitReport says how a model was fitted.
type FitReport struct {
	Method          Method
	Pool            Pool
	Joint, PerGroup bool
	// Shared is the one value behind all blocks: the concentration of a flat model, or ρ
	// under PoolTied. Its Alpha0 is NaN, and its Status empty, if there are several.
	Shared     Estimate
	Iterations int // the most that any concentration took
	Converged  bool
}

// A Block is one Dirichlet-multinomial, over the model's Cols[First:End].
type Block struct {
	Estimate
	Group       int    // an index into the model's Groups
	Node        uint32 // 0 in a flat model
	First, End  uint32
	Rows, Total int64   // the rows with counts in the block, and the sum of those counts
	LogLik      float64 // of the rows that it was fitted on
	// DirichletAlpha0 is the concentration of the dense Dirichlet baseline.
	DirichletAlpha0 float64
}

// A Col is a feature, or a branch, within one block.
type Col struct {
	Key   uint32  // see [Model.Key]; with a tree, the node below the branch
	Block uint32  // an index into the model's Blocks
	Sum   int64   // of its counts
	Rows  int64   // that have it
	Share float64 // π: Sum over the block's Total, unless fitted jointly
	Theta float64 // the negative binomial's size, by moments; +Inf without excess variance
}

// Keys returns the names of the features, or of the nodes in a tree model.
func (m *Model) Keys() *Labels { return (*Labels)(m.keys) }

// Key returns the name of a feature or node.
func (m *Model) Key(key uint32) string { return m.keys.Key(key) }

// Root returns the block that sees the whole rows of a group. group must be an index
// into Groups, and so is 0 for a model without strata.
func (m *Model) Root(group int) *Block { return &m.Blocks[m.blockOf[group][0]-1] }

// Below returns the block that divides the counts of a branch, or nil for a feature.
func (m *Model) Below(c *Col) *Block {
	if m.Tree == nil || m.Tree.IsLeaf(c.Key) {
		return nil
	}
	group := m.Blocks[c.Block].Group
	return &m.Blocks[m.blockOf[group][c.Key]-1]
}

// Splits reports whether a block has residuals. A node with one child has none.
func (m *Model) Splits(b *Block) bool { return m.Tree == nil || b.End-b.First > 1 }

// Size returns the extent of the rows that m was fitted on.
func (m *Model) Size() Size {
	var size Size
	for group := range m.Groups {
		size.Rows += m.Root(group).Rows
		size.Total += m.Root(group).Total
	}
	seen := make([]bool, m.keys.Len())
	for i := range m.Cols {
		c := &m.Cols[i]
		if m.Below(c) != nil {
			continue
		}
		size.Nonzeros += c.Rows
		if !seen[c.Key] { // a feature has a column in each group that has it
			seen[c.Key] = true
			size.Cols++
		}
	}
	return size
}

// LogLik returns the log-likelihood of the rows that m was fitted on, with the
// multinomial coefficient.
func (m *Model) LogLik() float64 {
	var sum float64
	for i := range m.Blocks {
		sum += m.Blocks[i].LogLik
	}
	return sum
}

// LogProb returns the log probability of a part given its total. That of a row is
// the sum over the parts that a [Splitter] gives.
func (m *Model) LogProb(p *Part) float64 {
	alpha := m.Blocks[p.Block].Alpha0
	sum := -special.LogMass(alpha, 1, float64(p.Total))
	for i, col := range p.Cols {
		sum += special.LogMass(alpha, m.Cols[col].Share, p.Counts[i])
	}
	return sum
}

// WithAlpha0 returns a copy of m with one given concentration in every block. Its LogLik
// is then unknown, and NaN. A value from 0 up to [FloorAlpha0] stands for the limit at 0,
// and gives FloorAlpha0. One above [MaxAlpha0] gives +Inf, the multinomial.
//
// A negative or NaN value gives a model that carries the fault: [Splitter.Split] and
// [Model.Write] return it as an error. Its concentrations are NaN, so a part from another
// model's Splitter has no meaningful residuals under it.
func (m *Model) WithAlpha0(alpha0 float64) *Model {
	changed := *m
	changed.fault = nil
	switch {
	case alpha0 < 0 || math.IsNaN(alpha0):
		changed.fault = fmt.Errorf("the model was given the concentration %g; give one from 0 to +Inf", alpha0)
		alpha0 = math.NaN()
	case alpha0 < FloorAlpha0:
		alpha0 = FloorAlpha0
	case alpha0 > MaxAlpha0:
		alpha0 = math.Inf(1)
	}
	changed.Fit.Shared = withoutStdErr(alpha0, Given)
	changed.Blocks = slices.Clone(m.Blocks)
	for i := range changed.Blocks {
		changed.Blocks[i].Estimate = changed.Fit.Shared
		changed.Blocks[i].LogLik = math.NaN()
	}
	return &changed
}

func validAlpha0(alpha0 float64) bool { return validFiniteAlpha0(alpha0) || math.IsInf(alpha0, 1) }

func validFiniteAlpha0(alpha0 float64) bool { return alpha0 >= minAlpha0 && alpha0 <= MaxAlpha0 }
