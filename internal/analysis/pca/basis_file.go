package pca

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/pkg/dmcore"
)

// A basis file is a table of loadings between lines that start with #. docs/formats.md has the format.
//
// Version 2 counts the lines of the design, so that a lost one is seen. A basis without covariates has only
// the intercept, and is still written as version 1.
const firstBasisVersion, basisVersion = 1, 2

func (b *Basis) writeBasisFile(w *bufio.Writer) {
	t := table.NewWriter(w, exactDigits)
	version := int64(firstBasisVersion)
	if len(b.offsets) > 1 {
		version = basisVersion
	}
	t.Int(fileio.BasisMagic, version)
	t.Real("#alpha0", b.scores.alpha0)
	t.Int("#components", int64(b.components()))
	if version == basisVersion {
		t.Int("#terms", int64(len(b.offsets)))
	}
	for _, c := range b.design.Covariates {
		for level := range c.Width() {
			t.Row("#"+string(c.Kind), func(line *table.Buffer) {
				line.Text(c.Name)
				switch c.Kind {
				case sheet.Factor:
					line.Text(c.Levels.Key(uint32(level)))
				case sheet.Number, sheet.Depth:
					line.Reals(c.Centre, c.Spread)
				case sheet.Intercept:
				}
				line.Reals(b.offsets[c.First+level]...)
			})
		}
	}
	b.writeFeatures(w, []string{"share", "scale"}, b.scores.shares, b.scales)
	t.Int("#end", int64(b.features.Len()))
}

// A basisReader reads a basis file line by line.
type basisReader struct {
	*textio.Lines
	fields [][]byte

	components int
	basis      Basis
	levels     *label.Dict // of the factor that is being read
}

var errNoEnd = errors.New("it has no end line")

func readBasisFile(file *fileio.Input) (*Basis, error) {
	r := &basisReader{Lines: file.Lines(), basis: Basis{encoding: encoding{design: &sheet.Design{}}}}
	version, err := r.setting(fileio.BasisMagic)
	if err == nil && version != firstBasisVersion && version != basisVersion {
		return nil, r.Wrap(fmt.Errorf("version %g of the basis format is newer than this program; "+
			"upgrade dmkit", version))
	}
	if err == nil {
		err = r.readBody(version == basisVersion)
	}
	switch {
	case r.Err() != nil:
		return nil, r.Err()
	case err != nil:
		return nil, r.Wrap(fmt.Errorf("the basis file is cut or damaged: %w; "+
			"make it again with dm-pca --counts --loadings", err))
	}
	return &r.basis, nil
}

// next advances to the next line, which there must be.
func (r *basisReader) next() error {
	if !r.Scan() {
		return errNoEnd
	}
	r.fields = textio.Split(r.fields[:0], r.Bytes(), '\t')
	if len(r.fields) < 2 {
		return errors.New("the line has too few fields")
	}
	return nil
}

// setting reads a line of that name and one number, which may be inf.
func (r *basisReader) setting(name string) (float64, error) {
	if err := r.next(); err != nil {
		return 0, err
	}
	v, err := strconv.ParseFloat(string(r.fields[1]), 64)
	if err != nil || len(r.fields) != 2 || string(r.fields[0]) != name {
		return 0, fmt.Errorf("want %s and a number", name)
	}
	return v, nil
}

func (r *basisReader) readBody(countsTerms bool) error {
	alpha0, err := r.setting("#alpha0")
	if err != nil {
		return err
	}
	if !(alpha0 >= dmcore.FloorAlpha0) {
		return errors.New("the concentration is out of range")
	}
	components, err := r.setting("#components")
	if err != nil {
		return err
	}
	if !textio.IsCount(components) {
		return errors.New("the number of components is no count")
	}
	r.components = int(components)

	if err := r.readDesign(countsTerms); err != nil {
		return err
	}
	features, err := r.readFeatures()
	if err != nil {
		return err
	}
	shares := features.further[0]
	if slices.Min(shares) <= 0 || math.Abs(floats.Sum(shares)-1) > 1e-6 || !features.whole() ||
		!hasUnitColumns(features.matrix()) || slices.Min(features.further[1]) < 0 {
		return errors.New("the shares or the loadings do not add up")
	}
	b := &r.basis
	b.features = features.labels()
	b.loadings = features.matrix()
	b.scales = features.further[1]
	b.scores = newScoreTable(alpha0, shares)
	return nil
}

// readDesign reads a line for each term, and stops on the header of the features.
func (r *basisReader) readDesign(countsTerms bool) (err error) {
	var terms float64
	if countsTerms {
		terms, err = r.setting("#terms")
		if err != nil {
			return err
		}
	}
	for {
		if err := r.next(); err != nil {
			return err
		}
		if string(r.fields[0]) == "col" {
			break
		}
		if err := r.readTerm(); err != nil {
			return err
		}
	}
	if countsTerms && float64(len(r.basis.offsets)) != terms {
		return fmt.Errorf("it has %d of its %g terms", len(r.basis.offsets), terms)
	}
	return checkCovariates(r.basis.design.Covariates)
}

func checkCovariates(covariates []sheet.Covariate) error {
	if len(covariates) == 0 || covariates[0].Kind != sheet.Intercept {
		return errors.New("it has no intercept")
	}
	for i, c := range covariates {
		isSame := func(other sheet.Covariate) bool {
			return other.Kind == c.Kind && (other.Name == c.Name || c.Kind == sheet.Intercept)
		}
		if slices.ContainsFunc(covariates[:i], isSame) {
			return fmt.Errorf("the %s %.60q is repeated", c.Kind, c.Name)
		}
	}
	return nil
}

// hasUnitColumns reports whether the loadings of each component have a length of 1, or are all 0.
func hasUnitColumns(loadings *mat.Dense) bool {
	const tolerance = 1e-4
	_, components := loadings.Dims()
	for j := range components {
		length := mat.Norm(loadings.ColView(j), 2)
		if length != 0 && math.Abs(length-1) > tolerance {
			return false
		}
	}
	return true
}

func (r *basisReader) readTerm() error {
	kind := sheet.CovariateKind(bytes.TrimPrefix(r.fields[0], []byte("#")))
	c := sheet.Covariate{Name: string(r.fields[1]), Kind: kind}
	fieldsOf := map[sheet.CovariateKind]int{sheet.Intercept: 2, sheet.Factor: 3, sheet.Number: 4, sheet.Depth: 4}
	ownFields, known := fieldsOf[c.Kind]
	if !known || len(r.fields) != ownFields+r.components {
		return errors.New("the line is no term of a design")
	}
	offsets, err := parseNumbers(r.fields[ownFields:])
	if err != nil {
		return err
	}
	r.basis.offsets = append(r.basis.offsets, offsets)

	switch c.Kind {
	case sheet.Factor:
		return r.addLevel(c, string(r.fields[2]))
	case sheet.Number, sheet.Depth:
		scaling, err := parseNumbers(r.fields[2:ownFields])
		if err != nil || scaling[1] <= 0 {
			return errors.New("the centre or the spread is out of range")
		}
		c.Centre, c.Spread = scaling[0], scaling[1]
	case sheet.Intercept:
	}
	r.basis.design.Add(c)
	return nil
}

// addLevel extends the last covariate if that is the same factor, and otherwise starts c.
func (r *basisReader) addLevel(c sheet.Covariate, level string) error {
	d := r.basis.design
	last := len(d.Covariates) - 1
	if last < 0 || d.Covariates[last].Kind != sheet.Factor || d.Covariates[last].Name != c.Name {
		r.levels = &label.Dict{}
		d.Add(c)
		last++
	}
	if err := label.Check(level); err != nil {
		return err
	}
	_, added := r.levels.Add(level)
	if !added {
		return errors.New("a level is repeated")
	}
	d.Covariates[last].Levels = r.levels.List()
	return nil
}

// readFeatures reads from the header, which is the current line, to the end of the file.
func (r *basisReader) readFeatures() (*featureTable, error) {
	var header []string
	for _, field := range r.fields {
		header = append(header, string(field))
	}
	features, ok := newFeatureTable(header, "share", "scale")
	if !ok || len(features.componentFields) != r.components {
		return nil, errors.New("the header does not name the components, share and scale")
	}
	for {
		if err := r.next(); err != nil {
			return nil, err
		}
		if !features.fits(r.fields) {
			break
		}
		if err := features.add(r.fields, '\t'); err != nil {
			return nil, err
		}
	}

	end := fmt.Sprintf("#end\t%d", features.names.Len())
	if string(r.Bytes()) != end || features.names.Len() == 0 {
		return nil, errors.New("the line is neither a new feature nor an end line that counts them")
	}
	for r.Scan() {
		if !textio.IsEmpty(r.Bytes()) {
			return nil, errors.New("there is more after the end line")
		}
	}
	return features, nil
}

func parseNumbers(fields [][]byte) ([]float64, error) {
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		v, err := textio.Value(field, '\t', false)
		if err != nil {
			return nil, err
		}
		numbers[i] = v
	}
	return numbers, nil
}
