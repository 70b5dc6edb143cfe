package summary

import (
	"bufio"
	"math"
	"strconv"

	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// Trace starts a table of iterates, and returns the function that adds to it, for
// [dmcore.FitOptions.Trace]. The table counts fits from 1, and each one's iterations from 0.
func Trace(w *bufio.Writer, digits int) func(fit int, it dmcore.Iterate) {
	t := table.NewWriter(w, digits, "iteration", "alpha0", "loglik", "score", "fit")
	var currentFit, iteration int
	return func(fit int, it dmcore.Iterate) {
		if fit != currentFit {
			currentFit = fit
			iteration = 0
		}
		t.Row(strconv.Itoa(iteration), func(line *table.Buffer) {
			line.Reals(it.Alpha0, it.LogLik, it.Score)
			line.Int(int64(fit + 1))
		})
		iteration++
	}
}

// ProfileGrid returns the concentrations at which to show the likelihood: ten a decade,
// for three decades on each side of the model's own, and then +Inf. If the model has no
// single value, or one at either extreme, the finite ones span 0.01 to 1e8.
func ProfileGrid(m *dmcore.Model) []float64 {
	const perDecade = 10
	centre := m.Fit.Shared.Alpha0
	decades := 3
	hasRoomAbove := centre < dmcore.MaxAlpha0/1e3 // false for NaN too
	if m.Fit.Shared.Status == dmcore.Floor || !hasRoomAbove {
		centre = 1e3
		decades = 5
	}
	var grid []float64
	for i := -decades * perDecade; i <= decades*perDecade; i++ {
		grid = append(grid, centre*math.Pow(10, float64(i)/perDecade))
	}
	return append(grid, math.Inf(1))
}

// Profile writes the log-likelihood of stats over the [ProfileGrid] of m.
func Profile(w *bufio.Writer, digits int, m *dmcore.Model, stats *dmcore.Stats, opts dmcore.FitOptions) error {
	grid := ProfileGrid(m)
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
