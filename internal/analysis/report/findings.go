package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// findings answers, in sentences, whether the rows are all right.
func (a *analysis) findings() []string {
	findings := []string{a.depthFinding()}
	if a.embedding == nil {
		return append(findings, "The rows are too few, or too alike, to have two components.")
	}
	for _, p := range a.partitions {
		findings = append(findings, p.finding())
		if uneven := p.unevenDepths(); uneven != "" {
			findings = append(findings, uneven)
		}
	}
	for _, column := range a.columns() {
		if !slices.ContainsFunc(a.partitions, func(p partition) bool { return p.sheetColumn == column }) {
			findings = append(findings,
				"The "+column.nouns+" cannot be compared: there is only one, or each has one row.")
		}
	}
	if len(a.columns()) == 0 {
		findings = append(findings, "With --groups and --batch, this page compares the groups and the batches.")
	}
	return findings
}

func (a *analysis) depthFinding() string {
	const shallowFactor = 10
	median := a.rows.medianDepth()
	var shallow int64
	for depth, rows := range a.rows.rowsByDepth {
		if shallowFactor*depth < median {
			shallow += rows
		}
	}
	finding := fmt.Sprintf("The median depth is %s counts. ", count(median))
	if shallow == 0 {
		return finding + "No row has under a tenth of that."
	}
	var names []string
	for _, row := range a.rows.shallowest[:min(shallow, namesShown)] {
		names = append(names, fmt.Sprintf("%s (%s)", validText(row.Key), count(row.Total)))
	}
	return finding + fmt.Sprintf("Under a tenth of that: %s, %s.", plural(shallow, "row"), listed(names, int(shallow)))
}

const namesShown = 5

// listed joins the first names of so many.
func listed(names []string, all int) string {
	list := strings.Join(names[:min(len(names), namesShown)], ", ")
	if all > namesShown {
		return "such as " + list
	}
	return "namely " + list
}

func (p partition) finding() string {
	const slight, strong = 0.2, 0.6
	figures := fmt.Sprintf("%s of a row's nearest neighbours are of its own %s, and by chance %s would be.",
		percent(p.whole.Own), p.noun, percent(p.whole.ByChance))
	isClear := p.isBeyondChance() || p.whole.Own > 0.99 // a handful of rows can do no better
	switch {
	case p.separation() < slight && p.isBatches:
		return "The batches are well mixed: " + figures
	case p.separation() < slight:
		return "The groups overlap: " + figures
	case !isClear:
		return "The rows are too few to tell whether the " + p.nouns + " lie apart: " + figures + p.strayRows()
	}
	verdict := "The " + p.nouns + " lie partly apart: "
	if p.separation() >= strong {
		verdict = "The " + p.nouns + " lie apart: "
	}
	if p.isBatches {
		return verdict + figures + " If they hold the same kinds of rows, align them with dm-align, " +
			"and give them to dm-diff as a --factor."
	}
	return verdict + figures + p.strayRows()
}

// strayRows names the rows that lie among other groups, if those are so few that their labels are in doubt.
func (p partition) strayRows() string {
	const mostShare = 0.2
	if p.isBatches || len(p.strays) == 0 || float64(len(p.strays)) > mostShare*float64(p.whole.Rows) {
		return ""
	}
	return validText(fmt.Sprintf(" Among other groups: %s, %s.",
		plural(int64(len(p.strays)), "row"), listed(p.strays, len(p.strays))))
}

// unevenDepths tells of parts that differ much in depth, or returns "".
func (p partition) unevenDepths() string {
	const factor = 3
	byDepth := func(a, b part) int { return cmp.Compare(a.Depth, b.Depth) }
	least, most := slices.MinFunc(p.Shown(), byDepth), slices.MaxFunc(p.Shown(), byDepth)
	if most.Depth < factor*least.Depth {
		return ""
	}
	return validText(fmt.Sprintf("The %s differ in depth: the median is %s in %s, and %s in %s.",
		p.nouns, number(least.Depth), least.Name, number(most.Depth), most.Name))
}
