package dmcore

import (
	"bufio"
	"io"
	"strconv"

	"dmkit/internal/base/textio"
)

const writeBufferSize = 256 << 10

// A recordWriter builds lines field by field. Errors surface in close.
type recordWriter struct {
	w     *bufio.Writer
	line  []byte // the current one, not yet written
	lines int64  // with the current one
}

// newRecordWriter begins a file with its version line.
func newRecordWriter(w io.Writer, kind fileKind) *recordWriter {
	r := &recordWriter{w: bufio.NewWriterSize(w, writeBufferSize)}
	return r.start(kind.magic).integer(formatVersion)
}

// start ends the current line and begins another.
func (r *recordWriter) start(name string) *recordWriter {
	if r.lines > 0 {
		r.endLine()
	}
	r.lines++
	r.line = append(r.line[:0], name...)
	return r
}

func (r *recordWriter) endLine() {
	_, _ = r.w.Write(append(r.line, '\n')) // a bufio.Writer keeps its error for Flush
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
	const exactDigits = 17 // enough for any float64 to read back
	r.line = textio.AppendStatistic(append(r.line, '\t'), v, exactDigits)
	return r
}

// tree writes a record for each node of t, which may be nil.
func (r *recordWriter) tree(t *Tree) {
	if t == nil {
		return
	}
	r.start("node").text(t.Name(0))
	for node := uint32(1); int(node) < t.Len(); node++ {
		r.start("node").text(t.Name(node)).text(t.Name(t.Parent(node)))
	}
}

// close writes the end line, whose count includes itself, and flushes.
func (r *recordWriter) close() error {
	r.start("end")
	r.integer(r.lines)
	r.endLine()
	return r.w.Flush()
}
