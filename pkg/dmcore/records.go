package dmcore

import (
	"bufio"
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

// Statistics and models share one syntax: a version line, tab-separated records
// named by their first field, and an end line that counts all the lines.
const formatVersion = 1

// A recordWriter builds lines field by field. Errors surface in close.
type recordWriter struct {
	w     *bufio.Writer
	line  []byte
	lines int64
}

func newRecordWriter(w io.Writer, kind string) *recordWriter {
	r := &recordWriter{w: bufio.NewWriterSize(w, 256<<10)}
	return r.start("#dmkit-" + kind).integer(formatVersion)
}

// start ends the current line and begins another.
func (r *recordWriter) start(name string) *recordWriter {
	if r.lines++; r.lines > 1 {
		_, _ = r.w.Write(append(r.line, '\n')) // a bufio.Writer keeps its error
	}
	r.line = append(r.line[:0], name...)
	return r
}

func (r *recordWriter) text(s string) *recordWriter {
	r.line = append(append(r.line, '\t'), s...)
	return r
}

func (r *recordWriter) integer(n int64) *recordWriter {
	r.line = strconv.AppendInt(append(r.line, '\t'), n, 10)
	return r
}

func (r *recordWriter) flag(set bool) {
	if set {
		r.integer(1)
	} else {
		r.integer(0)
	}
}

func (r *recordWriter) real(v float64) *recordWriter {
	r.line = textio.AppendStatistic(append(r.line, '\t'), v, 17)
	return r
}

func (r *recordWriter) tree(t *Tree) {
	if t == nil {
		return
	}
	r.start("node").text(t.Name(0))
	for node := uint32(1); int(node) < t.Len(); node++ {
		r.start("node").text(t.Name(node)).text(t.Name(t.Parent(node)))
	}
}

func (r *recordWriter) close() error {
	r.start("end").integer(r.lines).start("")
	return r.w.Flush()
}

// A recordReader reads fields in order. The first fault sticks, and ends the reading.
type recordReader struct {
	*textio.Lines
	kind         string      // "stats" or "model"
	make, remake advice.Cure // for a file of another kind, and for a damaged one
	first        int64       // the number of the version line
	name         string      // of the current record
	rest         []byte      // its unread fields; nil when there are none
	fault        error
}

// begin reads a version line. It returns io.EOF if the input has ended.
func (r *recordReader) begin() error {
	for len(r.Bytes()) == 0 || r.name == "end" {
		if r.name = ""; !r.Scan() {
			if err := r.Err(); err != nil {
				return err
			}
			return io.EOF
		}
	}
	r.first = r.Number
	r.cut()
	if r.name != "#dmkit-"+r.kind {
		return r.Wrap(advice.Errorf(r.make, "this is not a %s file, which starts with #dmkit-%s", r.noun(), r.kind))
	}
	if version := r.integer(); r.fault == nil && version != formatVersion {
		return r.Wrap(fmt.Errorf("version %d of the %s format is newer than this program; upgrade dmkit", version, r.noun()))
	}
	return nil
}

func (r *recordReader) noun() string {
	if r.kind == "stats" {
		return "statistics"
	}
	return r.kind
}

func (r *recordReader) cut() {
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
		r.fault = r.Err()
		r.check(false, "it has no end line")
		return false
	}
	if r.cut(); r.name == "end" {
		r.check(r.integer() == r.Number-r.first+1 && r.rest == nil, "the end line does not count the lines above it")
		return false
	}
	return true
}

// check records a fault unless ok.
func (r *recordReader) check(ok bool, problem string) {
	if !ok {
		r.fail(errors.New(problem))
	}
}

func (r *recordReader) fail(err error) {
	if err != nil && r.fault == nil {
		r.fault = r.Wrap(advice.Errorf(r.remake, "the %s file is cut or damaged: %w", r.noun(), err))
	}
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
		r.check(false, "a name is missing or invalid")
		return "?"
	}
	return key
}

func (r *recordReader) integer() int64 { return r.parseInteger(r.field()) }

func (r *recordReader) parseInteger(field []byte) int64 {
	n, err := strconv.ParseInt(label.View(field), 10, 64)
	r.check(err == nil && n >= 0, "a field is not a whole number")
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

// node adds the current record to a tree.
func (r *recordReader) node(b *treeBuilder) {
	name, parent := r.key(), uint32(0)
	if len(b.parents) > 0 {
		var ok bool
		parent, ok = b.names.Find(r.key())
		r.check(ok, "a node comes before its parent")
	}
	r.fail(b.add(name, parent))
}
