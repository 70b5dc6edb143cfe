package advice

// The options of reading that only some formats have. A reader that applies one reports
// its name to triplet.Options.Used, so that a command can warn of those that no input had
// a use for. The name is that of the flag.
const (
	OptionDropColumns = "drop-columns"
	OptionDuplicates  = "duplicates"
	OptionFeatureType = "feature-type"
	OptionFields      = "fields"
	OptionFrom        = "from"
	OptionShared      = "shared-cols"
	OptionGenome      = "genome"
	OptionNames       = "names"
	OptionModality    = "modality"
	OptionKeepColumns = "keep-columns"
	OptionKey         = "key"
	OptionLayer       = "layer"
	OptionMissing     = "na"
	OptionSamples     = "samples"
	OptionSheet       = "sheet"
)
