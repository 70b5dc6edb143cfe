package triplet_test

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

func TestAllowanceGrowsBetweenInputs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var paths []string
	for _, key := range []string{"a", "b", "c"} {
		path := filepath.Join(t.TempDir(), key)
		Check(os.WriteFile(path, []byte(key+"\tx\t1\n"), 0o600))
		paths = append(paths, path)
	}
	grow := func(f *os.File) (io.Reader, error) {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
		return f, nil
	}
	var rows atomic.Int64
	stream := Must(triplet.Open(paths, triplet.Options{Watch: grow}))
	Check(stream.Each(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			rows.Add(int64(len(b.Rows)))
			return nil
		}
	}))
	if rows.Load() != 3 {
		t.Errorf("got %d rows, want 3", rows.Load())
	}
}
