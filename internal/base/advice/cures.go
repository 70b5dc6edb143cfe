package advice

// The cures of the packages in pkg/ and below, which would have to export them to
// declare them.

// Cures for the text of a stream.
const (
	ReadFourFields Cure = "convert a wide table to triplets, " +
		"or pick the fields of a long one with triplet.Options.Fields"
	ReadLongLine    Cure = "if this is a wide table, convert it to triplets"
	ReadOtherLayout Cure = "convert other layouts to triplets"
	ReadTwoSamples  Cure = "convert it to triplets, or drop the header"
	SwapHeadedAxes  Cure = "you may need triplet.Options.Transpose"
	DeclareReals    Cure = ", or if it is a decimal point leave triplet.Options.MayBeCounts unset"
	GiveRawCounts   Cure = "give the raw counts, or to read other values set triplet.Options.Reals"
)

// Cures for a file of the wrong kind.
const (
	ReadAsStats       Cure = "read it with dmcore.ReadStats"
	ReadAsModel       Cure = "read it with dmcore.ReadModel"
	ProjectOnBasis    Cure = "give the counts that it was made from"
	ConvertFile       Cure = "convert it to triplets"
	ConvertBinary     Cure = "give text triplets, Matrix Market or a packed stream"
	ConvertMarket     Cure = "give a general matrix of coordinates and counts"
	ConvertMarketKind Cure = "a Matrix Market file that is {detail} must be converted first"
	TransposePacked   Cure = "read it without triplet.Options.Transpose"
)

// Cures for a row that came back.
const (
	Regroup            Cure = "sort the entries by row"
	RegroupOrTranspose Cure = "if the file is grouped by column, as a bare 10x matrix is, " +
		"set triplet.Options.Transpose, else sort it by row"
	RegroupTransposed Cure = "drop triplet.Options.Transpose, or sort the entries by column"
)

// Cures for 10x data.
const (
	NameTenXDirectory Cure = "name the directory that holds matrix.mtx, barcodes.tsv and features.tsv"
	CompleteTenX      Cure = "add them, or name the matrix itself with triplet.Options.Transpose"
	TransposeBareTenX Cure = "pass the directory, or set triplet.Options.Transpose"
	ChooseFeatureType Cure = `set triplet.Options.FeatureType to "all", or to one of {detail}`
	OtherFeatureTypes Cure = `triplet.Options.FeatureType picks "all", or one of {detail}`
)

// Cures for statistics and models.
const (
	WriteStats      Cure = "write one with Stats.Write"
	WriteStatsAgain Cure = "write it again with Stats.Write"
	WriteModel      Cure = "write one with Model.Write"
	WriteModelAgain Cure = "write it again with Model.Write"
	GroupAllShards  Cure = "tally all shards by group, or none"
	TallyOnTree     Cure = "give the tally, or the fit, a tree"
	TallyByGroup    Cure = "give the rows groups"
)
