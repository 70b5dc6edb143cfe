package summary

import (
	"bufio"

	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

// Model writes the estimates of a model and how they were reached, one a line.
func Model(w *bufio.Writer, digits int, m *dmcore.Model) {
	t := table.NewWriter(w, digits)
	t.Real("alpha0", m.Fit.Shared.Alpha0)
	t.Real("loglik", m.LogLik())
	t.Int("iterations", int64(m.Fit.Iterations))
	t.Flag("converged", m.Fit.Converged)
	t.Real("se_log_alpha0", m.Fit.Shared.StdErr)
	t.Text("status", string(m.Fit.Shared.Status))
	t.Text("method", string(m.Fit.Method))
	t.Flag("joint", m.Fit.Joint)
	t.Text("pool", string(m.Fit.Pool))
	Size(w, m.Size())
	t.Int("groups", int64(len(m.Groups)))
	counts := pipeline.CountStatuses(m)
	var blocks int64
	for _, n := range counts {
		blocks += n
	}
	t.Int("blocks", blocks)
	t.Int("blocks_at_inf", counts[dmcore.Infinite])
	t.Int("blocks_at_floor", counts[dmcore.Floor])
	t.Int("blocks_without_information", counts[dmcore.Uninformative])
}

// Blocks writes a line for each block.
func Blocks(w *bufio.Writer, digits int, m *dmcore.Model) {
	t := table.NewWriter(w, digits, "group", "node", "depth", "rows", "cols", "total",
		"alpha0", "se_log_alpha0", "status", "loglik", "dirichlet_alpha0")
	depths := []int{0} // without a tree, every block is at node 0
	if m.Tree != nil {
		depths = m.Tree.Depths()
	}
	for i := range m.Blocks {
		b := &m.Blocks[i]
		t.Row(m.Groups[b.Group], func(line *table.Buffer) {
			line.Text(nodeName(m, b))
			line.Int(int64(depths[b.Node]))
			line.Int(b.Rows)
			line.Int(int64(b.End - b.First))
			line.Int(b.Total)
			line.Reals(b.Alpha0, b.StdErr)
			line.Text(string(b.Status))
			line.Reals(b.LogLik, b.DirichletAlpha0)
		})
	}
}

// Cols writes a line for each column of each block.
func Cols(w *bufio.Writer, digits int, m *dmcore.Model) {
	t := table.NewWriter(w, digits, "col", "total", "nnz", "share", "alpha", "theta", "group", "node")
	for _, c := range m.Cols {
		b := &m.Blocks[c.Block]
		t.Row(m.Key(c.Key), func(line *table.Buffer) {
			line.Int(c.Sum)
			line.Int(c.Rows)
			line.Reals(c.Share, b.Alpha0*c.Share, c.Theta)
			line.Text(m.Groups[b.Group])
			line.Text(nodeName(m, b))
		})
	}
}

// nodeName returns "" for a model without a tree.
func nodeName(m *dmcore.Model, b *dmcore.Block) string {
	if m.Tree == nil {
		return ""
	}
	return m.Key(b.Node)
}
