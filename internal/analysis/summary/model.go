package summary

import (
	"bufio"
	"math"
	"strconv"

	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

// Summary writes how a model came out.
func Summary(w *bufio.Writer, digits int, m *dmcore.Model) {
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

func nodeName(m *dmcore.Model, b *dmcore.Block) string {
	if m.Tree == nil {
		return ""
	}
	return m.Key(b.Node)
}

// Blocks writes a line for each block.
func Blocks(w *bufio.Writer, digits int, m *dmcore.Model) {
	t := table.NewWriter(w, digits, "group", "node", "depth", "rows", "cols", "total", "alpha0", "se_log_alpha0", "status", "loglik", "dirichlet_alpha0")
	depths := []int{0}
	if m.Tree != nil {
		depths = m.Tree.Depths()
	}
	for i := range m.Blocks {
		b := &m.Blocks[i]
		t.Row(m.Groups[b.Group], func(line *table.Buffer) {
			line.Text(nodeName(m, b)).Int(int64(depths[b.Node])).Int(b.Rows).Int(int64(b.End - b.First)).Int(b.Total)
			line.Reals(b.Alpha0, b.StdErr).Text(string(b.Status)).Reals(b.LogLik, b.DirichletAlpha0)
		})
	}
}

// Cols writes a line for each column of each block.
func Cols(w *bufio.Writer, digits int, m *dmcore.Model) {
	t := table.NewWriter(w, digits, "col", "total", "nnz", "share", "alpha", "theta", "group", "node")
	for _, c := range m.Cols {
		b := &m.Blocks[c.Block]
		t.Row(m.Key(c.Key), func(line *table.Buffer) {
			line.Int(c.Sum).Int(c.Rows).Reals(c.Share, b.Alpha0*c.Share, c.Theta).Text(m.Groups[b.Group]).Text(nodeName(m, b))
		})
	}
}

// Trace starts a table of iterates, and returns the function that adds to it.
func Trace(w *bufio.Writer, digits int) func(int, dmcore.Iterate) {
	t := table.NewWriter(w, digits, "iteration", "alpha0", "loglik", "score", "fit")
	current, iteration := 0, 0
	return func(fit int, it dmcore.Iterate) {
		if fit != current {
			current, iteration = fit, 0
		}
		t.Row(strconv.Itoa(iteration), func(line *table.Buffer) { line.Reals(it.Alpha0, it.LogLik, it.Score).Int(int64(fit + 1)) })
		iteration++
	}
}

// ProfileGrid returns ten values a decade, for three decades on each side of a
// model's concentration. Without one such value it spans 0.01 to 1e8.
func ProfileGrid(m *dmcore.Model) (grid []float64) {
	centre, steps := m.Fit.Shared.Alpha0, 30
	if m.Fit.Shared.Status == dmcore.Floor || !(centre < dmcore.MaxAlpha0/1e3) {
		centre, steps = 1e3, 50
	}
	for i := -steps; i <= steps; i++ {
		grid = append(grid, centre*math.Pow(10, float64(i)/10))
	}
	return grid
}

// Profile writes the log-likelihood over the grid, and at infinity.
func Profile(w *bufio.Writer, digits int, m *dmcore.Model, stats *dmcore.Stats, opts dmcore.FitOptions) error {
	grid := append(ProfileGrid(m), math.Inf(1))
	logLiks, err := dmcore.Profile(stats, opts, grid)
	if err != nil {
		return err
	}
	buf := table.Buffer{Digits: digits}
	buf.Header("alpha0", "loglik")
	for i, alpha0 := range grid {
		buf.Reals(alpha0, logLiks[i]).End()
	}
	return buf.MoveTo(w)
}
