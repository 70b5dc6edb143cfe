package triplet

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/namelist"
)

// readNames gives the axes of m, as stored, their names, and reports whether its rows are the features.
func (m *market) readNames(s *Stream, n *fileio.NamedMatrix) (featuresFirst bool, err error) {
	names, err := namelist.Read(n, m.rows.size, m.cols.size, namelist.Options{
		FeatureType: s.opts.FeatureType,
		Symbols:     s.opts.Symbols,
		Watch:       s.opts.Watch,
		Notes:       s.opts.remark,
	})
	if err != nil {
		return false, err
	}
	s.opts.use(advice.OptionNames)
	if names.Features.Types != nil {
		s.opts.use(advice.OptionFeatureType)
	}
	samples, features := &m.rows, &m.cols
	if names.FeaturesFirst {
		samples, features = features, samples
	}
	samples.names = names.Samples
	features.names = names.Features.Keys
	return names.FeaturesFirst, nil
}

// warnOfBareTenX warns if the matrix of a 10x directory is read without the directory,
// and so with its genes as rows.
func (t *textSource) warnOfBareTenX(m *market) {
	if t.transpose || t.file.Name == "stdin" {
		return
	}
	barcodes := fileio.BarcodesBeside(t.file.Name)
	if barcodes != "" && m.rows.size != m.cols.size && namelist.Fits(barcodes, m.cols.size) {
		t.stream.opts.remark(advice.Errorf(advice.TransposeBareTenX,
			"%s: warning: the barcodes file beside it matches its %d columns, so its rows are genes",
			t.file.Name, m.cols.size))
	}
}
