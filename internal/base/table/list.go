package table

import (
	"bytes"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// EachListed reads a list of keys, one a line, which may have more fields after a
// tab. visit gets all the fields of each line, of which the first is a valid key.
// They are overwritten after it returns.
func EachListed(file *fileio.Input, visit func(fields [][]byte) error) error {
	lines := file.Lines()
	var fields [][]byte
	for lines.Scan() {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		fields = textio.Split(fields[:0], lines.Bytes(), '\t')
		if err := label.Check(label.View(fields[0])); err != nil {
			return lines.Wrap(err)
		}
		if err := visit(fields); err != nil {
			return lines.Wrap(err)
		}
	}
	return lines.Err()
}
