package parquet

import (
	"strconv"
	"strings"
	"time"

	pq "github.com/parquet-go/parquet-go"
)

// A format appends the text of a value.
type format func([]byte, pq.Value) []byte

// formatOf returns the format of a column, or nil if it has no faithful text.
func formatOf(field pq.Field) format {
	if !field.Leaf() || field.Repeated() {
		return nil
	}
	logical := field.Type().String() // such as INT(32,false) or DECIMAL(9,2)
	if strings.HasPrefix(logical, "DECIMAL") {
		return nil
	}
	unsigned := strings.HasPrefix(logical, "INT(") && strings.HasSuffix(logical, "false)")
	kind := field.Type().Kind()
	switch {
	case logical == "DATE":
		return func(b []byte, v pq.Value) []byte {
			return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).AppendFormat(b, time.DateOnly)
		}
	case strings.HasPrefix(logical, "TIMESTAMP") && kind == pq.Int64:
		return timestampFormat(logical)
	case kind == pq.Boolean:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendBool(b, v.Boolean()) }
	case kind == pq.Int32 && unsigned:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendUint(b, uint64(v.Uint32()), 10) }
	case kind == pq.Int64 && unsigned:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendUint(b, v.Uint64(), 10) }
	case kind == pq.Int32:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendInt(b, int64(v.Int32()), 10) }
	case kind == pq.Int64:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendInt(b, v.Int64(), 10) }
	case kind == pq.Float:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendFloat(b, float64(v.Float()), 'f', -1, 64) }
	case kind == pq.Double:
		return func(b []byte, v pq.Value) []byte { return strconv.AppendFloat(b, v.Double(), 'f', -1, 64) }
	case kind == pq.ByteArray:
		return func(b []byte, v pq.Value) []byte { return append(b, v.ByteArray()...) }
	}
	return nil
}

// timestampFormat writes a time as it is stored, with the fraction of a second if it has one.
func timestampFormat(logical string) format {
	parse := func(ticks int64) time.Time { return time.Unix(0, ticks) }
	switch {
	case strings.Contains(logical, "MILLIS"):
		parse = time.UnixMilli
	case strings.Contains(logical, "MICROS"):
		parse = time.UnixMicro
	}
	return func(b []byte, v pq.Value) []byte {
		return parse(v.Int64()).UTC().AppendFormat(b, time.DateTime+".999999999")
	}
}
