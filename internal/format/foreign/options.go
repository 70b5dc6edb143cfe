package foreign

import (
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/container"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
	"dmkit/pkg/triplet"
)

// Options say how to read inputs of any format. Each reader gets its own part.
type Options struct {
	source.Options
	Container container.Options // whose choice of features holds for a 10x directory too
	// AnyLayout admits what takes judgement or a sort: tables, workbooks, Parquet, and entries in any order.
	AnyLayout bool
	Table     wide.Options
	Workbook  workbook.Options
	// Shared keeps only the features that all of several inputs have.
	Shared bool
	// Live hands out a row as soon as the next one starts, for input that trickles.
	Live bool
	// Sort has the memory for a sort, by default SortMemory, and the directory of all temporary files.
	Sort regroup.Options
}

// SortMemory is the default cap on the memory of a sort, in bytes.
const SortMemory = 256 << 20

// stream returns the options of a list of entries.
func (o *Options) stream(watch fileio.Watcher) triplet.Options {
	return triplet.Options{
		Transpose:   o.Transpose,
		Reals:       o.Reals,
		Live:        o.Live,
		FeatureType: o.Container.FeatureType,
		Symbols:     o.Container.Symbols,
		Fields:      o.Table.Fields,
		Remark:      o.Notes(),
		Used:        o.Use,
		Watch:       watch,
	}
}
