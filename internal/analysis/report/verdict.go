package report

import (
	"fmt"
	"math"
	"slices"

	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

const (
	// minRows is the fewest rows on which the headline judges the null.
	minRows = 10
	// negligibleGain is the gain or loss, in nats a count, up to which the headline
	// calls the null and the multinomial alike.
	negligibleGain = 0.002
	// z95 is the normal quantile of a two-sided 95% interval.
	z95 = 1.96
)

// gain returns the model's log-likelihood minus the multinomial's on held-out rows, in
// nats a count. It is NaN if there are none.
func (a *analysis) gain() float64 {
	if a.heldOut == nil {
		return math.NaN()
	}
	model, multinomial := a.heldOut.PerCount()
	return model - multinomial
}

func (a *analysis) headline() string {
	gain := a.gain()
	switch {
	case a.size.Rows < minRows || math.IsNaN(gain):
		return "These are too few rows to judge the null by."
	case gain > negligibleGain:
		return "The counts are overdispersed, and this null describes them better than the multinomial."
	case gain < -negligibleGain:
		return "The multinomial describes these rows better than this null does."
	}
	return "The counts are close to multinomial, so the residuals will be nearly the multinomial's."
}

// verdict returns the sentences under the headline.
func (a *analysis) verdict() []string {
	sentences := []string{concentrationSentence(a.model), a.inflationSentence()}
	if a.heldOut != nil && a.heldOut.Rows() > 1 {
		sentences = append(sentences, a.gainSentence())
	}
	if a.sweep.Losses.Entries > 0 {
		sentences = append(sentences, fmt.Sprintf("%v, and are left out.", a.sweep.Losses))
	}
	return sentences
}

// inflationSentence gives the ratio of a DM's variance to the multinomial's, which for
// a total of n is 1 + (n − 1)/(1 + α0).
func (a *analysis) inflationSentence() string {
	n := float64(a.rows.medianDepth())
	alpha0 := a.variances.alpha0()
	inflation := 1 + (n-1)/(1+alpha0)
	aside := ""
	if a.variances.model != a.model {
		aside = fmt.Sprintf(" (by a flat DM, of α0 %s)", number(alpha0))
	}
	return fmt.Sprintf("At the median depth of %s counts, a count's variance is %s times the multinomial's%s.",
		number(n), number(inflation), aside)
}

func (a *analysis) gainSentence() string {
	which := "rows held out from a second fit"
	if !a.fittedHere {
		which = "rows, taken to be new to the model"
	}
	return fmt.Sprintf("The gain over the multinomial is %s nats a count, on %s %s.",
		number(a.gain()), number(a.heldOut.Rows()), which)
}

func concentrationSentence(m *dmcore.Model) string {
	shared := m.Fit.Shared
	switch shared.Status {
	case dmcore.Interior:
		if math.IsNaN(shared.StdErr) {
			return fmt.Sprintf("The concentration α0 is %s, by moments.", number(shared.Alpha0))
		}
		factor := math.Exp(z95 * shared.StdErr) // the standard error is that of log α0
		return fmt.Sprintf("The concentration α0 is %s, with a 95%% interval of %s to %s if the null holds.",
			number(shared.Alpha0), number(shared.Alpha0/factor), number(shared.Alpha0*factor))
	case dmcore.Given:
		return fmt.Sprintf("The concentration α0 is set to %s.", number(shared.Alpha0))
	case dmcore.Infinite:
		return "The concentration α0 is ∞: the counts vary no more than a multinomial's."
	case dmcore.Floor:
		return "The concentration α0 is at its floor, near 0: each row puts its counts on one feature."
	case dmcore.Uninformative:
		return "The rows say nothing of the concentration α0, since every total is 1 or there is one feature."
	}
	return quartilesSentence(m)
}

// quartilesSentence describes a model whose blocks have concentrations of their own.
func quartilesSentence(m *dmcore.Model) string {
	var alphas []float64
	for i := range m.Blocks {
		if m.Splits(&m.Blocks[i]) {
			alphas = append(alphas, m.Blocks[i].Alpha0)
		}
	}
	n := len(alphas)
	if n == 0 {
		return "No node of the tree has two children with counts."
	}
	slices.Sort(alphas)
	onBoundary := int64(n) - pipeline.CountStatuses(m)[dmcore.Interior]
	return fmt.Sprintf(
		"The model has %d concentrations, with median %s and middle half from %s to %s; %d are on a boundary.",
		n, number(alphas[n/2]), number(alphas[n/4]), number(alphas[n*3/4]), onBoundary)
}
