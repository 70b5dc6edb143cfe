// Package command is what the tools share above the library: it turns their common
// flags into passes, sinks, sheets and models, and words the library's cures for the shell.
package command

import (
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
)

// Main runs a tool and exits.
func Main(tool *cli.Tool) {
	tool.CutOutput = cutPacked
	cli.Main(tool, libraryCures)
}

// cutPacked returns the start of a packed stream, if the arguments ask for one on stdout. They need not be valid.
func cutPacked(args []string) string {
	isPacked := false
	for i, arg := range args {
		name, value, joined := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		if !joined && i+1 < len(args) {
			value = args[i+1]
		}
		switch {
		case !strings.HasPrefix(arg, "-"):
		case name == "to":
			isPacked = value == packedFormat
		case (name == "o" || name == "output") && !cli.IsStdout(value):
			return ""
		}
	}
	if !isPacked {
		return ""
	}
	return fileio.PackedMagic
}

const joinedSamples = " (if different samples share keys, use its --prefix)"

// libraryCures words the cures of pkg/ and the layers below it, for every tool.
var libraryCures = advice.Wording{
	advice.ReadFourFields: "read a wide table with: dm-convert{file}, or a long one with its --fields",
	advice.ReadLongLine:   "if this is a wide table, read it with dm-convert",
	advice.ReadOtherLayout: "for lines of a row and a column use: dm-convert --from pairs{file}; that tool reads " +
		"other layouts too",
	advice.ReadTwoSamples: "read it with: dm-convert{file}, or drop the header",
	advice.SwapHeadedAxes: "you may need --transpose, or dm-convert",
	advice.DeclareReals:   ", or if it is a decimal point add --reals",
	advice.GiveRawCounts:  "give the raw counts (dm-convert takes other values with --round or --reals)",

	advice.ReadAsStats:       "give it to dm-fit",
	advice.ReadAsModel:       "pass it with -m",
	advice.ProjectOnBasis:    "pass it to dm-pca --counts with --project",
	advice.ConvertFile:       "read it with: dm-convert{file}",
	advice.ConvertBinary:     "dm-convert --help lists the formats that can be read",
	advice.ConvertMarket:     "see dm-convert --help",
	advice.ConvertMarketKind: "only dm-convert reads a Matrix Market file that is {detail}; see dm-convert --help",
	advice.TransposePacked:   "transpose it with: dm-convert{file} --transpose",

	advice.Regroup: "regroup with: dm-convert{file}" + joinedSamples,
	advice.RegroupOrTranspose: "if the file is grouped by column, as a bare 10x matrix is, add --transpose, " +
		"else regroup it with: dm-convert{file}" + joinedSamples,
	advice.RegroupTransposed: "drop --transpose, or regroup with: dm-convert{file} --transpose",

	advice.NameTenXDirectory: "name the directory that holds matrix.mtx, barcodes.tsv and features.tsv, " +
		"or see dm-convert --help",
	advice.CompleteTenX:      "add them, or name the matrix itself with --transpose",
	advice.TransposeBareTenX: "pass the directory, or add --transpose",
	advice.ChooseFeatureType: "give --feature-type all, or one of {detail}",
	advice.OtherFeatureTypes: "--feature-type picks all, or one of {detail}",

	advice.WriteStats:      "make one with dm-stats",
	advice.WriteStatsAgain: "make it again with dm-stats",
	advice.WriteModel:      "make one with dm-fit",
	advice.WriteModelAgain: "make it again with dm-fit",
	advice.GroupAllShards:  "make all shards with --groups, or none",
	advice.TallyOnTree:     "make the statistics with dm-tree stats",
	advice.TallyByGroup:    "make the statistics with --groups",

	pipeline.UseNewton: "try --method newton",
	pipeline.UseShrink: "to score new rows, use --pool shrink",
	pipeline.GroupRows: "add these rows to it, or leave them out with dm-convert --rows " +
		"(--group-key names another column of keys)",
	pipeline.FitWithGroup:  "check --group-by, or fit the model with this group",
	pipeline.DropUnseen:    "fit it on data that have the feature, or use --unseen drop",
	pipeline.CheckModel:    "check the model, the feature names and --transpose",
	pipeline.PlaceMissing:  "use the tree of these data, or --missing drop or --missing root",
	pipeline.RenameFeature: "rename one of them, or use --missing drop",
}
