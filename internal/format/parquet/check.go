package parquet

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	layout "github.com/parquet-go/parquet-go/format"
)

// checkFile makes the checks that the library leaves out: it allocates what a footer declares, and takes a
// dictionary without its checksum. What else is wrong with a file, the library finds.
func checkFile(stored *io.SectionReader) error {
	const trailerSize = 8
	var trailer [trailerSize]byte
	_, _ = stored.ReadAt(trailer[:], stored.Size()-trailerSize)
	size := int64(binary.LittleEndian.Uint32(trailer[:]))
	if string(trailer[4:]) != "PAR1" || size > stored.Size()-trailerSize {
		return nil
	}
	footer := make([]byte, size)
	if _, err := stored.ReadAt(footer, stored.Size()-trailerSize-size); err != nil {
		return err
	}
	var metadata layout.FileMetaData
	decoder := thrift.NewDecoder(boundedReader{new(thrift.CompactProtocol).NewReaderFromBytes(footer), size})
	if err := decoder.Decode(&metadata); err != nil {
		return err
	}
	for _, element := range metadata.Schema {
		if int(element.NumChildren.V) > len(metadata.Schema) {
			return errors.New("its schema declares more columns than it has")
		}
	}
	for _, group := range metadata.RowGroups {
		for _, column := range group.Columns {
			if err := checkDictionary(stored, column.MetaData.DictionaryPageOffset); err != nil {
				return err
			}
		}
	}
	return nil
}

// A boundedReader refuses a list that has more elements than its input has bytes.
type boundedReader struct {
	thriftReader
	size int64
}

// thriftReader has another name, so that embedding it does not hide its method Reader.
type thriftReader = thrift.Reader

func (r boundedReader) ReadList() (thrift.List, error) {
	list, err := r.thriftReader.ReadList()
	if err == nil && int64(list.Size) > r.size {
		return thrift.List{}, errors.New("it declares a list that is longer than the file")
	}
	return list, err
}

func checkDictionary(stored *io.SectionReader, offset int64) error {
	if offset <= 0 {
		return nil
	}
	page := bufio.NewReader(io.NewSectionReader(stored, offset, stored.Size()))
	var header layout.PageHeader
	if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(page)).Decode(&header); err != nil {
		return err
	}
	sum := crc32.NewIEEE()
	if _, err := io.CopyN(sum, page, int64(header.CompressedPageSize)); err != nil {
		return err
	}
	if header.CRC != 0 && uint32(header.CRC) != sum.Sum32() {
		return errors.New("a dictionary does not match its checksum")
	}
	return nil
}
