package wide

import "dmkit/internal/base/advice"

// The cures for the faults that this package finds, and for its decisions where they are wrong.
const (
	AddHeader advice.Cure = "add one (if the first line is one, say --from wide), " +
		"or pick the columns of a long table with --fields, or those of counts with --keep-columns"
	ChooseLayout     advice.Cure = "say --from long or --from wide"
	PickOtherFields  advice.Cure = "--fields picks others"
	PickFieldsIfLong advice.Cure = "if each line is one entry, add --fields {detail}"
	GiveKnownFormat  advice.Cure = "dm-convert --help lists the formats that can be read"

	SamplesInRows     advice.Cure = "if they are samples, add --samples rows"
	SamplesInCols     advice.Cure = "if they are features, add --samples cols"
	SamplesFirstIfNot advice.Cure = "if they are features, add --samples rows"
	SamplesSecondIfSo advice.Cure = "if they are features, and should be the columns, add --samples cols"

	ChooseKey           advice.Cure = "--key picks another column"
	ChooseKeyForRepeats advice.Cure = "--key {detail} names the lines without repeats, " +
		"or choose --duplicates rename or --duplicates sum"
	NumberLines         advice.Cure = "add a first column of names, or number the lines with --key none"
	NumberLinesIfCounts advice.Cure = "if those are counts, " +
		"add a first column of names, or number the lines with --key none"

	KeepColumns    advice.Cure = "if they hold counts, choose the columns with --keep-columns"
	SettleColumns  advice.Cure = "first choose the columns of counts with --keep-columns"
	KeepOneMeasure advice.Cure = "if so, add --keep-columns {detail}"
	DropIfNoCounts advice.Cure = "if it holds no counts, use --drop-columns {detail}"
	ChooseStrand   advice.Cure = "if that is the library's kind, add --keep-columns {detail}"

	FillMissing    advice.Cure = "fill it in, or if it means no counts use --na zero"
	RoundEstimates advice.Cure = "estimated counts, as from salmon or RSEM, want --round to be counts, " +
		"and other values want --reals"
	GiveCounts advice.Cure = "give the raw counts, or add --reals to convert the values as they are"
)
