// Package wide reads text tables that have a column for each sample, or for each feature.
//
// Nothing about a table is assumed where its first lines can show it. These steps, each in a
// file of its own, make its layout:
//
//	detect.go   is it a wide table at all, or a list of entries?
//	preview.go  which line is the header?
//	known.go    did a known program write it? That may settle any of the steps below.
//	key.go      which column names the lines?
//	orient.go   are the lines samples or features? The kinds of names in names.go are the evidence.
//	columns.go  which columns hold counts? By the rules in rules.go, a column's heading (headings.go)
//	            can only raise a suspicion, which its values (profile.go, baseline.go) must bear out.
//	lines.go    which lines would count a read twice?
//
// To add a program's layout, add an entry to knownLayouts. To add a kind of name, add one to
// nameKinds. To add a reason for leaving a column out, add one to exclusionRules; and for a warning,
// a case to sampleWarning or featureWarning.
package wide
