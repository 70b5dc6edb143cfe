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

// checkFile makes the checks that the library leaves out: it allocates what a footer or a page declares, and takes a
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
			if err := checkPages(stored, &column.MetaData); err != nil {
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

// checkPages walks the pages of a column's chunk.
func checkPages(stored *io.SectionReader, column *layout.ColumnMetaData) error {
	start := column.DataPageOffset
	if column.DictionaryPageOffset > 0 {
		start = column.DictionaryPageOffset
	}
	pages := bufio.NewReader(io.NewSectionReader(stored, start, stored.Size()))
	decoder := thrift.NewDecoder(boundedReader{new(thrift.CompactProtocol).NewReader(pages), stored.Size()})
	for values := int64(0); values < column.NumValues; {
		var header layout.PageHeader
		if err := decoder.Decode(&header); err != nil {
			return err
		}
		if err := checkPage(pages, &header, column); err != nil {
			return err
		}
		values += int64(header.DataPageHeader.V.NumValues) + int64(header.DataPageHeaderV2.V.NumValues)
	}
	return nil
}

// checkPage reads past the content of one page.
func checkPage(pages *bufio.Reader, header *layout.PageHeader, column *layout.ColumnMetaData) error {
	const harmless = 1 << 26 // some writers give their totals too low
	largest := max(column.TotalUncompressedSize, harmless)
	size := int64(header.CompressedPageSize)
	if size < 0 || int64(header.UncompressedPageSize) > largest {
		return errors.New("a page declares more bytes than its column has")
	}

	sum := crc32.NewIEEE()
	v2 := header.DataPageHeaderV2.V
	levels := min(max(int64(v2.DefinitionLevelsByteLength)+int64(v2.RepetitionLevelsByteLength), 0), size)
	if _, err := io.CopyN(sum, pages, levels); err != nil {
		return err
	}
	isPlain := v2.IsCompressed.Valid && !v2.IsCompressed.V
	if column.Codec == layout.Snappy && !isPlain && size > levels { // which starts with its own length
		first, _ := pages.Peek(binary.MaxVarintLen32)
		if length, _ := binary.Uvarint(first); length > uint64(largest) {
			return errors.New("a page unpacks to more bytes than its column has")
		}
	}
	if _, err := io.CopyN(sum, pages, size-levels); err != nil {
		return err
	}
	if header.CRC != 0 && uint32(header.CRC) != sum.Sum32() {
		return errors.New("a page does not match its checksum")
	}
	return nil
}
