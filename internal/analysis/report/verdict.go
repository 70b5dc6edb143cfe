package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

// number writes v to three digits, and a large one with commas.
func number(v float64) string {
	switch size := math.Abs(v); {
	case math.IsInf(v, 1):
		return "∞"
	case size < 1000 || size >= 1e15:
		return strings.Replace(strconv.FormatFloat(v, 'g', 3, 64), "1e+03", "1,000", 1)
	}
	text := strconv.FormatFloat(v, 'f', 0, 64)
	for at := len(text) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// gain returns what the model gains over the multinomial on held-out rows, in nats a count, or NaN.
func (a *analysis) gain() float64 {
	if a.heldOut == nil {
		return math.NaN()
	}
	own, multinomial := a.heldOut.PerCount()
	return own - multinomial
}

// fewRows is the number under which no verdict deserves trust.
const fewRows = 10

func (a *analysis) headline() string {
	switch gain := a.gain(); {
	case a.size.Rows < fewRows || math.IsNaN(gain):
		return "These are too few rows to judge the null by."
	case gain > 0.002:
		return "The counts are overdispersed, and this null describes them better than the multinomial."
	case gain < -0.002:
		return "The multinomial describes these rows better than this null does."
	}
	return "The counts are close to multinomial, so the residuals will be nearly the multinomial's."
}

func (a *analysis) verdict() []string {
	sentences := []string{a.concentration()}
	depth, alpha0 := float64(a.rows.medianDepth()), a.spread.model.Root(0).Alpha0
	under := ""
	if a.spread.model != a.model {
		under = fmt.Sprintf(" (by a flat DM, of α0 %s)", number(alpha0))
	}
	sentences = append(sentences, fmt.Sprintf("At the median depth of %s counts, a count's variance is %s times the multinomial's%s.", number(depth), number(1+(depth-1)/(1+alpha0)), under))

	if a.heldOut != nil && a.heldOut.Rows() > 1 {
		rows := "rows held out from a second fit"
		if !a.fittedHere {
			rows = "rows, taken to be new to the model"
		}
		sentences = append(sentences, fmt.Sprintf("The gain over the multinomial is %s nats a count, on %s %s.", number(a.gain()), number(a.heldOut.Rows()), rows))
	}
	if losses := a.sweep.Losses; losses.Entries > 0 {
		sentences = append(sentences, fmt.Sprintf("%v, and are left out.", losses))
	}
	return sentences
}

func (a *analysis) concentration() string {
	switch e := a.model.Fit.Shared; e.Status {
	case dmcore.Interior:
		if math.IsNaN(e.StdErr) {
			return fmt.Sprintf("The concentration α0 is %s, by moments.", number(e.Alpha0))
		}
		margin := math.Exp(1.96 * e.StdErr)
		return fmt.Sprintf("The concentration α0 is %s, with a 95%% interval of %s to %s if the null holds.", number(e.Alpha0), number(e.Alpha0/margin), number(e.Alpha0*margin))
	case dmcore.Given:
		return fmt.Sprintf("The concentration α0 is set to %s.", number(e.Alpha0))
	case dmcore.Infinite:
		return "The concentration α0 is ∞: the counts vary no more than a multinomial's."
	case dmcore.Floor:
		return "The concentration α0 is at its floor, near 0: each row puts its counts on one feature."
	case dmcore.Uninformative:
		return "The rows say nothing of the concentration α0, since every total is 1 or there is one feature."
	}
	var alphas []float64
	for i := range a.model.Blocks {
		if b := &a.model.Blocks[i]; a.model.Splits(b) {
			alphas = append(alphas, b.Alpha0)
		}
	}
	if slices.Sort(alphas); len(alphas) == 0 {
		return "No node of the tree has two children with counts."
	}
	statuses := pipeline.CountStatuses(a.model)
	return fmt.Sprintf("The model has %d concentrations, with median %s and middle half from %s to %s; %d are on a boundary.", len(alphas),
		number(alphas[len(alphas)/2]), number(alphas[len(alphas)/4]), number(alphas[len(alphas)*3/4]), int64(len(alphas))-statuses[dmcore.Interior])
}
