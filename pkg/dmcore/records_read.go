package dmcore

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// The problems that more than one reader finds.
const (
	unknownLine = "the line is of no known kind, or out of place"
	notWhole    = "a field is not a whole number"
)

// A recordReader reads fields in order. The first fault sticks, and ends the reading
// at the next record. Until then its methods return placeholders, so a caller can read
// a whole record without checking each field.
type recordReader struct {
	*textio.Lines
	kind        fileKind
	versionLine int64  // its number; 0 until one is read
	name        string // of the current record
	rest        []byte // its unread fields; nil when there are none
	fault       error
}

func newRecordReader(name string, r io.Reader, kind fileKind) *recordReader {
	return &recordReader{Lines: textio.NewLines(name, r), kind: kind}
}

// begin reads a version line, after any blank ones. It returns io.EOF if the input has ended.
func (r *recordReader) begin() error {
	if err := r.skipToText(); err != nil {
		return err
	}
	r.versionLine = r.Number
	r.startRecord()
	kind := r.kind
	if r.name != kind.magic {
		return r.Wrap(advice.Errorf(kind.ifOtherKind,
			"this is not a %s file, which starts with %s", kind.noun, kind.magic))
	}
	version := r.integer()
	if r.fault == nil && version != formatVersion {
		return r.Wrap(fmt.Errorf("version %d of the %s format is newer than this program; upgrade dmkit",
			version, kind.noun))
	}
	return nil
}

// skipToText advances to the next line that is not blank.
func (r *recordReader) skipToText() error {
	for r.Scan() {
		if len(r.Bytes()) > 0 {
			return nil
		}
	}
	if err := r.Err(); err != nil {
		return err
	}
	return io.EOF
}

// startRecord reads the name of the current line.
func (r *recordReader) startRecord() {
	r.rest = r.Bytes()
	r.name = string(r.field())
}

// next advances to the next record. It returns false at the end line or a fault.
func (r *recordReader) next() bool {
	r.check(r.rest == nil, "the line has too many fields")
	if r.fault != nil {
		return false
	}
	if !r.Scan() {
		r.fault = r.Err() // which, if there is one, comes before the missing line
		r.reject("it has no end line")
		return false
	}
	r.startRecord()
	if r.name != "end" {
		return true
	}
	counted := r.integer()
	lines := r.Number - r.versionLine + 1
	r.check(counted == lines && r.rest == nil, "the end line does not count the lines above it")
	return false
}

// check records a fault unless ok.
func (r *recordReader) check(ok bool, problem string) {
	if !ok {
		r.reject(problem)
	}
}

func (r *recordReader) reject(problem string) { r.checkErr(errors.New(problem)) }

// checkErr records err as the fault, unless it is nil or there is one already.
func (r *recordReader) checkErr(err error) {
	if err != nil && r.fault == nil {
		r.fault = r.Wrap(advice.Errorf(r.kind.ifDamaged, "the %s file is cut or damaged: %w", r.kind.noun, err))
	}
}

// checkGroupOrder checks that a group may follow another. The unnamed group stands alone.
func (r *recordReader) checkGroupOrder(previous, group string) {
	r.check(previous != "" && previous < group, "the groups are out of order")
}

// field returns the next field, valid until the next line.
func (r *recordReader) field() []byte {
	r.check(r.rest != nil, "the line has too few fields")
	field, rest, _ := bytes.Cut(r.rest, []byte{'\t'})
	r.rest = rest
	return field
}

// key returns the next field as a key, valid until the next line.
func (r *recordReader) key() string {
	key := label.View(r.field())
	if err := label.Check(key); err != nil {
		r.reject("a name is missing or invalid")
		return "?"
	}
	return key
}

func (r *recordReader) flag() bool { return r.integer() != 0 }

func (r *recordReader) integer() int64 { return r.parseInteger(r.field()) }

func (r *recordReader) parseInteger(field []byte) int64 {
	n, err := strconv.ParseInt(label.View(field), 10, 64)
	r.check(err == nil && n >= 0, notWhole)
	return n
}

func (r *recordReader) real() float64 {
	field := label.View(r.field())
	if field == "NA" {
		return math.NaN()
	}
	v, err := strconv.ParseFloat(field, 64)
	r.check(err == nil, "a field is not a number")
	return v
}

// node adds the current record to a tree. Only the first, the root, names no parent.
func (r *recordReader) node(b *treeBuilder) {
	name := r.key()
	var parent uint32
	if !b.empty() {
		var found bool
		parent, found = b.names.Find(r.key())
		r.check(found, "a node comes before its parent")
	}
	r.checkErr(b.add(name, parent))
}
