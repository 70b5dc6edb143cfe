package test

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// A cureCase is a run that suggests a cure, and the result of following it.
type cureCase struct {
	cure    string // its name in package wide
	args    string
	refused bool
	choice  int    // which of the cure's flags to follow, from 0
	value   string // for a flag whose value the cure leaves to the user
	want    grid
	prints  string // in place of want, for a cure that only informs
}

var cureCases = []cureCase{
	{cure: "AddHeader", args: "cures/numbered_header.tsv", refused: true,
		want: "7,5,9; 1,60,30,10; 2,10,20,70; 3,4,0,9"},
	{cure: "AddHeader", args: "cures/long_headless.tsv", refused: true, choice: 1, value: "1,2,4",
		want: threeOtus.headed("g1,g2")},
	{cure: "AddHeader", args: "cures/headless.tsv", refused: true, choice: 2, value: "3", want: "g1,g2; headless,60,30"},
	{cure: "KeepOneMeasure", args: "cures/measures.tsv", want: "g1,g2; numReads,60,30"},
	{cure: "SettleColumns", args: "cures/doubts.tsv", refused: true, value: "A,B --duplicates sum", want: "x; A,4; B,3"},
	{cure: "ChooseLayout", args: "cures/three_columns.tsv", refused: true, want: "2,5; 1,3,0; 4,0,6"},
	{cure: "ChooseLayout", args: "cures/three_columns.tsv", refused: true, choice: 1, want: "1,4; v,2,5; w,3,6"},
	{cure: "PickOtherFields", args: "melt_long.csv", value: "3,2,4", want: "g1,g2; A,60,30; B,10,20"},
	{cure: "GiveKnownFormat", args: "--drop-columns A,B,C orient/plain.tsv", refused: true, prints: "wide tables"},

	{cure: "SamplesInRows", args: "orient/tie.tsv", want: abc.headed("gene1,gene2,gene3")},
	{cure: "SamplesInCols", args: "orient/corner_misleads.tsv", want: abc},
	{cure: "SamplesFirstIfNot", args: "orient/long_headed.tsv", want: threeOtus.headed("g1,g2")},
	{cure: "SamplesSecondIfSo", args: "orient/long_bare.tsv", want: threeOtus},

	{cure: "ChooseKey", args: "gct13_id.gct", value: "Description",
		want: "AA,BB,CC; GTEX-1,60,30,10; GTEX-2,10,20,70; GTEX-3,4,0,9"},
	{cure: "ChooseKeyForRepeats", args: "cures/repeats.tsv", refused: true, want: abc},
	{cure: "ChooseKeyForRepeats", args: "cures/repeats.tsv", refused: true, choice: 1, want: abc.headed("AA,AA-1,BB")},
	{cure: "ChooseKeyForRepeats", args: "cures/repeats.tsv", refused: true, choice: 2, want: "AA,BB; A,90,10; B,30,70; C,4,9"},
	{cure: "PickFieldsIfLong", args: "cures/long_with_more.tsv", refused: true, want: "g1,g2; A,60,30; B,10,20"},
	{cure: "NumberLines", args: "cures/no_names.tsv", refused: true,
		want: "1,2,3; A,60,60,10; B,10,20,70; C,4,0,9; D,1,5,2"},
	{cure: "NumberLinesIfCounts", args: "cures/no_names_distinct.tsv",
		want: abc.headed("1,2,3") + "; D,1,5,2"},

	{cure: "KeepColumns", args: "columns/length.tsv", value: "'*'", want: abc + "; Length,1500,900,2000"},
	{cure: "KeepColumns", args: "columns/metric.tsv", value: "g1,nCount_RNA",
		want: "g1,nCount_RNA; A,60,100; B,10,100; C,4,13"},
	{cure: "DropIfNoCounts", args: "columns/order.tsv", want: abc},
	{cure: "DropIfNoCounts", args: "columns/run.tsv", want: abc},
	{cure: "DropIfNoCounts", args: "columns/sum.tsv", want: abc},
	{cure: "DropIfNoCounts", args: "columns/large.tsv", want: abc},
	{cure: "DropIfNoCounts", args: "--drop-columns C columns/large.tsv", want: onlyA + "; B,10,20,70"},
	{cure: "DropIfNoCounts", args: "columns/covariate.tsv", want: abc},
	{cure: "DropIfNoCounts", args: "columns/outsider.tsv", want: abc.headed("Otu1,Otu2,Otu3")},
	{cure: "DropIfNoCounts", args: "columns/negative.tsv", refused: true, want: abc},
	{cure: "DropIfNoCounts", args: "columns/fractions.tsv", refused: true, want: abc},
	{cure: "DropIfNoCounts", args: "columns/measure.tsv", refused: true, want: abc},
	{cure: "DropIfNoCounts", args: "cures/first_word.tsv", refused: true, want: abc},
	{cure: "ChooseStrand", args: "star_readspergene.tab", refused: true, want: "g1,g2; star_readspergene,58,29"},
	{cure: "ChooseStrand", args: "per_sample/star/*.tab", refused: true, want: abc},

	{cure: "FillMissing", args: "cures/missing.tsv", refused: true, want: abc},
	{cure: "RoundEstimates", args: "per_sample/salmon/*/quant.sf", refused: true, want: abc},
	{cure: "RoundEstimates", args: "estimated_counts.tsv", refused: true,
		want: "g1,g2,g3; A,60,31,10; B,11,20,70; C,4,0,9"},
	{cure: "RoundEstimates", args: "per_sample/salmon/*/quant.sf", refused: true, choice: 1, prints: "g1"},
	{cure: "GiveCounts", args: "cures/normalized.tsv", refused: true, want: "g1,g2; A,0.5,3.5; B,1.5,0.25; C,2.25,0"},
	{cure: "GiveCounts", args: "layouts/metaphlan_shares.txt", refused: true,
		want: "k__B|p__A,k__B|p__C; metaphlan_shares,66.5,33.5"},
}

func TestTableCuresAreRight(t *testing.T) {
	wordings := wideCureWordings()
	for _, c := range cureCases {
		t.Run(c.cure+" "+c.args, func(t *testing.T) {
			first := convertTable(c.args)
			asPrinted := strings.ReplaceAll(regexp.QuoteMeta(wordings[c.cure]), `\{detail\}`, ".+")
			flags := suggestedFlags(regexp.MustCompile(asPrinted).FindString(first.stderr))
			if c.choice >= len(flags) || c.refused != (first.err != nil) {
				t.Fatalf("want the cure %q and refusal %v, got %+v", wordings[c.cure], c.refused, first)
			}

			cured := convertTable(c.args + " " + flags[c.choice] + " " + c.value)
			if regexp.MustCompile("warning.*" + asPrinted).MatchString(cured.stderr) {
				t.Errorf("%s still warns:\n%s", flags[c.choice], cured.stderr)
			}
			if c.prints == "" {
				cured.check(t, c.want)
			} else if cured.err != nil || !strings.Contains(cured.stdout, c.prints) {
				t.Errorf("want %q, got %+v", c.prints, cured)
			}
		})
	}
}

func TestTableCuresAllHaveACase(t *testing.T) {
	wordings := wideCureWordings()
	if len(wordings) == 0 {
		t.Fatal("found no cures in package wide")
	}
	for cure := range wordings {
		for choice := range cmp.Or(len(suggestedFlags(wordings[cure])), 1) {
			if !slices.ContainsFunc(cureCases, func(c cureCase) bool { return c.cure == cure && c.choice == choice }) {
				t.Errorf("cureCases has no entry for choice %d of wide.%s, %q", choice, cure, wordings[cure])
			}
		}
	}
}

var flagAndNextWord = regexp.MustCompile(`(--[a-z-]+)(?: ('.*'|[^ )]+))?`)

// suggestedFlags returns the flags in the text of a cure, each with its value if the text gives one.
func suggestedFlags(cure string) (flags []string) {
	prose := []string{"", "picks", "lists", "to"}
	for _, match := range flagAndNextWord.FindAllStringSubmatch(cure, -1) {
		if slices.Contains(prose, match[2]) {
			flags = append(flags, match[1])
		} else {
			flags = append(flags, match[0])
		}
	}
	return flags
}

// wideCureWordings returns the cures of package wide, by name.
func wideCureWordings() map[string]string {
	wordings := map[string]string{}
	inspectPackage("internal/format/wide", func(node ast.Node) {
		spec, ok := node.(*ast.ValueSpec)
		if ok && spec.Type != nil && types.ExprString(spec.Type) == "advice.Cure" {
			wordings[spec.Names[0].Name] = joinedLiterals(spec.Values[0])
		}
	})
	return wordings
}

// joinedLiterals returns the value of a sum of string literals.
func joinedLiterals(expr ast.Expr) string {
	sum, ok := expr.(*ast.BinaryExpr)
	if ok {
		return joinedLiterals(sum.X) + joinedLiterals(sum.Y)
	}
	return Must(strconv.Unquote(types.ExprString(expr)))
}

// inspectPackage visits the syntax of a package of the project, without its tests.
func inspectPackage(dir string, visit func(ast.Node)) {
	for _, path := range Must(filepath.Glob(filepath.Join(root, dir, "*.go"))) {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		for node := range ast.Preorder(Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))) {
			visit(node)
		}
	}
}
