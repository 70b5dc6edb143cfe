package dmcore

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/pkg/triplet"
)

// The range of a finite concentration.
const (
	// FloorAlpha0 stands in for a maximum of the likelihood at 0.
	FloorAlpha0 = 1e-8
	// MaxAlpha0 is the largest value short of +Inf.
	MaxAlpha0 = 1e30

	minAlpha0 = 1e-30 // a tied node's share can take it below the floor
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

// An Estimate is a concentration.
type Estimate struct {
	Alpha0 float64
	StdErr float64 // of log Alpha0; NaN if there is none
	Status Status
}

// A Model is a fitted null. Treat it as read-only; it is then safe for concurrent use.
type Model struct {
	Fit    FitReport
	Blocks []Block // by group, then parents before children
	Cols   []Col   // by block

	// Groups names the strata in ascending order. Without strata there is one, "".
	Groups []string
	// Tree holds the nodes that had counts. It is nil for a flat model.
	Tree *Tree

	keys  *label.List
	colOf [][]uint32 // by group and key: the column plus one
	// The block of a node by group, plus one. A flat model has only node 0.
	blockOf [][]uint32
}

// A FitReport says how a model was fitted.
type FitReport struct {
	Method          Method
	Pool            Pool
	Joint, PerGroup bool
	// Shared is the one value behind all blocks. Its Alpha0 is NaN, and its Status
	// empty, if there are several.
	Shared     Estimate
	Iterations int // the most that any concentration took
	Converged  bool
}

// A Block is one Dirichlet-multinomial, over the columns from First up to End.
type Block struct {
	Estimate
	Group       int
	Node        uint32 // 0 in a flat model
	First, End  uint32
	Rows, Total int64
	LogLik      float64 // of the rows that it was fitted on
	// DirichletAlpha0 is the concentration of the dense Dirichlet baseline.
	DirichletAlpha0 float64
}

// A Col is a feature, or a branch, within one block.
type Col struct {
	Key   uint32 // see [Model.Key]; with a tree, the node below the branch
	Block uint32
	Sum   int64
	Rows  int64   // that have it
	Share float64 // π: Sum over the block's Total, unless fitted jointly
	Theta float64 // the negative binomial's size, by moments; +Inf without excess variance
}

// Keys returns the names of the features, or of the nodes in a tree model.
func (m *Model) Keys() *Labels { return (*Labels)(m.keys) }

// Key returns the name of a feature or node.
func (m *Model) Key(key uint32) string { return m.keys.Key(key) }

// Root returns the block that sees the whole rows of a group.
func (m *Model) Root(group int) *Block { return &m.Blocks[m.blockOf[group][0]-1] }

// Below returns the block that divides the counts of a branch, or nil for a feature.
func (m *Model) Below(c *Col) *Block {
	if m.Tree == nil || m.Tree.IsLeaf(c.Key) {
		return nil
	}
	return &m.Blocks[m.blockOf[m.Blocks[c.Block].Group][c.Key]-1]
}

// Splits reports whether a block has residuals. A node with one child has none.
func (m *Model) Splits(b *Block) bool { return m.Tree == nil || b.End-b.First > 1 }

// Size returns the extent of the rows that m was fitted on.
func (m *Model) Size() (size Size) {
	for group := range m.Groups {
		size.Rows += m.Root(group).Rows
		size.Total += m.Root(group).Total
	}
	seen := make([]bool, m.keys.Len())
	for i := range m.Cols {
		if c := &m.Cols[i]; m.Below(c) == nil {
			if size.Nonzeros += c.Rows; !seen[c.Key] {
				size.Cols++
			}
			seen[c.Key] = true
		}
	}
	return size
}

// LogLik returns the log-likelihood of the rows that m was fitted on, with the
// multinomial coefficient.
func (m *Model) LogLik() (sum float64) {
	for i := range m.Blocks {
		sum += m.Blocks[i].LogLik
	}
	return sum
}

// WithAlpha0 returns m with one given concentration in every block: from
// FloorAlpha0 to MaxAlpha0, or +Inf. Its LogLik is then unknown.
func (m *Model) WithAlpha0(alpha0 float64) *Model {
	changed := *m
	changed.Fit.Shared = Estimate{alpha0, math.NaN(), Given}
	changed.Blocks = slices.Clone(m.Blocks)
	for i := range changed.Blocks {
		changed.Blocks[i].Estimate, changed.Blocks[i].LogLik = changed.Fit.Shared, math.NaN()
	}
	return &changed
}

func validAlpha0(alpha0 float64) bool {
	return alpha0 >= minAlpha0 && alpha0 <= MaxAlpha0 || math.IsInf(alpha0, 1)
}

// index builds the look-up tables, and checks that the blocks fit together.
func (m *Model) index() error {
	nodes := 1
	if m.Tree != nil {
		nodes = m.Tree.Len()
	}
	for i := range m.Blocks {
		b := &m.Blocks[i]
		if b.Group == len(m.colOf) {
			m.colOf, m.blockOf = append(m.colOf, make([]uint32, m.keys.Len())), append(m.blockOf, make([]uint32, nodes))
		}
		colOf, blockOf := m.colOf[b.Group], m.blockOf[b.Group]
		if blockOf[b.Node] != 0 || b.Node != 0 && colOf[b.Node] == 0 {
			return errors.New("a block is repeated or out of order")
		}
		blockOf[b.Node] = uint32(i) + 1
		if err := m.indexCols(b, colOf); err != nil {
			return err
		}
	}
	for _, c := range m.Cols {
		if m.Tree != nil && !m.Tree.IsLeaf(c.Key) && m.blockOf[m.Blocks[c.Block].Group][c.Key] == 0 {
			return fmt.Errorf("the node %.60q has no block", m.Key(c.Key))
		}
	}
	return nil
}

func (m *Model) indexCols(b *Block, colOf []uint32) error {
	var total int64
	var shares float64
	for col := b.First; col < b.End; col++ {
		c := &m.Cols[col]
		if colOf[c.Key] != 0 || m.Tree != nil && (c.Key == 0 || m.Tree.Parent(c.Key) != b.Node) {
			return fmt.Errorf("the column %.60q is repeated or out of place", m.Key(c.Key))
		}
		colOf[c.Key] = col + 1
		shares += c.Share
		if err := addTotal(&total, c.Sum); err != nil {
			return err
		}
	}
	if total != b.Total || !(math.Abs(shares-1) < 1e-6) {
		return errors.New("the columns of a block do not add up to its total")
	}
	return nil
}
