package pipeline

import (
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/pkg/dmcore"
)

// Fit fits a model, and says once where a concentration lies on a boundary.
func Fit(stats *dmcore.Stats, opts dmcore.FitOptions, notes advice.Notes) (*dmcore.Model, error) {
	m, err := dmcore.Fit(stats, opts)
	if err != nil {
		return nil, err
	}
	if !m.Fit.Converged {
		notes.Add(advice.Errorf(UseNewton, "warning: the fit did not converge"))
	}
	switch m.Fit.Shared.Status {
	case dmcore.Infinite:
		notes.Addf("no overdispersion: alpha0 is inf, and the null is the multinomial")
	case dmcore.Floor:
		notes.Addf("the likelihood is highest at alpha0 = 0, as when each row has one feature; "+
			"alpha0 is set to the floor of %g", dmcore.FloorAlpha0)
	case dmcore.Uninformative:
		notes.Addf("no information on alpha0, since every row total is 1 or there is one feature; " +
			"alpha0 is inf, and the null is the multinomial")
	case "": // the blocks have concentrations of their own
		noteBoundaries(m, notes)
	case dmcore.Interior, dmcore.Given:
	}
	return m, nil
}

func noteBoundaries(m *dmcore.Model, notes advice.Notes) {
	n := CountStatuses(m)
	if n[dmcore.Infinite]+n[dmcore.Floor]+n[dmcore.Uninformative] == 0 {
		return
	}
	remark := fmt.Errorf("concentrations on a boundary: "+
		"%d at inf, %d at the floor, %d without information; %d are interior",
		n[dmcore.Infinite], n[dmcore.Floor], n[dmcore.Uninformative], n[dmcore.Interior])
	if m.Tree != nil && m.Fit.Pool == dmcore.PoolNone {
		remark = &advice.Error{Problem: remark, Cure: UseShrink}
	}
	notes.Add(remark)
}

// CountStatuses counts the blocks by status, without the nodes that have one child.
func CountStatuses(m *dmcore.Model) map[dmcore.Status]int64 {
	counts := map[dmcore.Status]int64{}
	for i := range m.Blocks {
		block := &m.Blocks[i]
		if m.Splits(block) {
			counts[block.Status]++
		}
	}
	return counts
}
