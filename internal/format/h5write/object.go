package h5write

import (
	"fmt"
	"io"
	"math"
	"slices"
)

// An Object is a group or a dataset that has been written. It must be linked exactly once.
type Object int64

// A Link is a member of a group. Its name is unique there, has no slash, and is neither "" nor ".".
type Link struct {
	Name   string
	Object Object
	target string // the path of a soft link that is kept, in place of an Object
}

// An Attribute describes an object. It holds under 64 KB, which is about 4000 strings.
type Attribute struct {
	Name  string
	Value Value
}

// The kinds of header message.
const (
	dataspaceMessage = 0x01
	linkInfoMessage  = 0x02
	datatypeMessage  = 0x03
	fillMessage      = 0x05
	linkMessage      = 0x06
	layoutMessage    = 0x08
	groupInfoMessage = 0x0a
	attributeMessage = 0x0c
)

type message struct {
	kind uint16
	body []byte
}

// Group writes a group, with its links in its header.
func (f *File) Group(links []Link, attributes ...Attribute) Object {
	return f.header(groupMessages(links), attributes)
}

func groupMessages(links []Link) []message {
	const hasType, hasCharset, twoByteLength, softLink, utf8Charset = 0x08, 0x10, 0x01, 1, 1
	appendText := func(b []byte, text string) []byte { return append(le.AppendUint16(b, uint16(len(text))), text...) }
	noIndex := le.AppendUint64(le.AppendUint64([]byte{0, 0}, undefined), undefined)
	messages := []message{{linkInfoMessage, noIndex}, {groupInfoMessage, []byte{0, 0}}}
	for _, link := range links {
		var b []byte
		if link.target == "" {
			b = appendText([]byte{1, hasCharset | twoByteLength, utf8Charset}, link.Name)
			b = le.AppendUint64(b, uint64(link.Object))
		} else {
			b = appendText([]byte{1, hasType | hasCharset | twoByteLength, softLink, utf8Charset}, link.Name)
			b = appendText(b, link.target)
		}
		messages = append(messages, message{linkMessage, b})
	}
	return messages
}

// Dataset writes v, a block at a time.
func (f *File) Dataset(v Value, attributes ...Attribute) Object {
	const blockSize = 256 << 10

	n := elements(v.dims)
	object, address := f.dataset(v.typ, v.dims, attributes)
	var block []byte
	for i := range n {
		block = v.put(f, block, i)
		if len(block) >= blockSize || i == n-1 {
			f.writeAt(block, address)
			address += int64(len(block))
			block = block[:0]
		}
	}
	return object
}

// Reserve makes a vector of numbers for the caller to fill, from any goroutines.
// Offsets are in bytes from its first element.
func (f *File) Reserve(t Type, length int64) (Object, io.WriterAt) {
	object, address := f.dataset(t, []int64{length}, nil)
	return object, io.NewOffsetWriter(f.out, address)
}

// dataset writes the header of a dataset, and returns the address for its elements too.
func (f *File) dataset(t Type, dims []int64, attributes []Attribute) (Object, int64) {
	const contiguous, allocateLate, fillIfSet = 1, 2, 2

	size := t.Size * elements(dims)
	address := f.allocate(size)
	stored := uint64(address)
	if size == 0 {
		stored = undefined
	}
	layout := le.AppendUint64([]byte{3, contiguous}, stored)
	return f.header([]message{
		{dataspaceMessage, dataspace(dims)},
		{datatypeMessage, t.message},
		{fillMessage, []byte{2, allocateLate, fillIfSet, 0}},
		{layoutMessage, le.AppendUint64(layout, uint64(size))},
	}, attributes), address
}

func (f *File) attribute(a Attribute) message {
	v := a.Value
	parts := [][]byte{[]byte(a.Name + "\x00"), v.typ.message, dataspace(v.dims)}
	b := []byte{1, 0}
	for _, part := range parts {
		b = le.AppendUint16(b, uint16(len(part)))
	}
	for _, part := range parts {
		b = pad(append(b, part...))
	}
	for i := range elements(v.dims) {
		b = v.put(f, b, i)
	}
	return message{attributeMessage, b}
}

// header writes an object header of version 1.
func (f *File) header(messages []message, attributes []Attribute) Object {
	for _, a := range attributes {
		messages = append(messages, f.attribute(a))
	}
	var body []byte
	for _, m := range messages {
		size := padded(int64(len(m.body)))
		if max(size, int64(len(messages))) > math.MaxUint16 {
			f.Fail(fmt.Errorf("%d names, or one of them, do not fit an HDF5 header; write .npz", len(messages)))
		}
		body = le.AppendUint16(body, m.kind)
		body = le.AppendUint16(body, uint16(size))
		body = le.AppendUint32(body, 0) // flags
		body = pad(append(body, m.body...))
	}
	prefix := le.AppendUint16([]byte{1, 0}, uint16(len(messages)))
	prefix = le.AppendUint32(prefix, 1) // links to the object
	prefix = le.AppendUint32(prefix, uint32(len(body)))

	b := slices.Concat(pad(prefix), body)
	address := f.allocate(int64(len(b)))
	f.writeAt(b, address)
	return Object(address)
}
