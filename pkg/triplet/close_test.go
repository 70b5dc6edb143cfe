package triplet_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	. "dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

var errStop = errors.New("stop")

func discard() triplet.Worker { return func(*triplet.Batch) error { return nil } }
func stop() triplet.Worker    { return func(*triplet.Batch) error { return errStop } }

// zstdFrames compresses text as many small frames.
func zstdFrames(text string) string {
	const frameSize = 16 << 10
	encoder := Must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1)))
	var out []byte
	for at := 0; at < len(text); at += frameSize {
		out = encoder.EncodeAll([]byte(text[at:min(at+frameSize, len(text))]), out)
	}
	return string(out)
}

// manyRows is more text than a decoder reads ahead.
func manyRows() string {
	var text strings.Builder
	for i := range 150000 {
		fmt.Fprintf(&text, "%d\t%d\t1\n", i/100, i%100)
	}
	return text.String()
}

func tempFile(t *testing.T, content string) []string {
	path := filepath.Join(t.TempDir(), "in")
	Check(os.WriteFile(path, []byte(content), 0o600))
	return []string{path}
}

// watchGoroutines fails the test if it leaves any behind. It asks for two threads, since
// the decoder starts no goroutine on one.
func watchGoroutines(t *testing.T) {
	t.Helper()
	threads := runtime.GOMAXPROCS(2)
	before := runtime.NumGoroutine()
	t.Cleanup(func() {
		defer runtime.GOMAXPROCS(threads)
		deadline := time.Now().Add(10 * time.Second)
		for runtime.NumGoroutine() > before {
			if time.Now().After(deadline) {
				t.Fatalf("%d goroutines are left behind", runtime.NumGoroutine()-before)
			}
			time.Sleep(time.Millisecond)
		}
	})
}

// promptly fails the test if f blocks.
func promptly(t *testing.T, f func() error) error {
	t.Helper()
	done := make(chan error, 1)
	go func() { done <- f() }()
	select {
	case err := <-done:
		return err
	case <-time.After(20 * time.Second):
		t.Fatal("the call blocks")
		return nil
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error %v, want %q", err, want)
	}
}

func TestDecodersAreReleased(t *testing.T) {
	rows := manyRows()
	good := zstdFrames(rows)
	for _, c := range []struct {
		name, content string
		newWorker     func() triplet.Worker // nil to close the stream unread
		want          string
	}{
		{name: "never read", content: good},
		{name: "compressed twice", content: zstdFrames(good)},
		{name: "stopped by its worker", content: good, newWorker: stop, want: "stop"},
		{name: "a bad line", content: zstdFrames("a\tx\t1\na\ty\t0.5\n") + good, newWorker: discard, want: "not a count"},
		{name: "no triplets", content: zstdFrames("a\t1\t2\t3\n") + good, want: "4 fields"},
		{name: "xz inside", content: zstdFrames("\xfd7zXZ\x00\x00\x00\n") + good, want: "xz compression"},
	} {
		for how, open := range map[string]func() (*triplet.Stream, error){
			"file": func() (*triplet.Stream, error) { return triplet.Open(tempFile(t, c.content), triplet.Options{}) },
			"reader": func() (*triplet.Stream, error) {
				return triplet.NewStream("in", strings.NewReader(c.content), nil, triplet.Options{})
			},
		} {
			t.Run(c.name+"/"+how, func(t *testing.T) {
				watchGoroutines(t)
				stream, err := open()
				switch {
				case err != nil:
				case c.newWorker == nil:
					err = stream.Close()
				default:
					err = stream.Each(c.newWorker)
				}
				if c.want != "" {
					wantError(t, err, c.want)
				} else if err != nil {
					t.Error(err)
				}
			})
		}
	}
}

// A stallingReader gives its content, and then blocks until resume is closed.
type stallingReader struct {
	content         io.Reader
	stalled, resume chan struct{}
}

func newStallingReader(content io.Reader) *stallingReader {
	return &stallingReader{content: content, stalled: make(chan struct{}, 1), resume: make(chan struct{})}
}

func (r *stallingReader) Read(p []byte) (int, error) {
	n, err := r.content.Read(p)
	if err == io.EOF {
		select {
		case r.stalled <- struct{}{}:
		default:
		}
		<-r.resume
	}
	return n, err
}

const threeRows = "a\tx\t1\nb\tx\t1\nc\tx\t1\n"

func TestCloseDoesNotWaitForAStalledReader(t *testing.T) {
	watchGoroutines(t)
	r := newStallingReader(strings.NewReader(zstdFrames(threeRows)))
	defer close(r.resume)
	stream := Must(triplet.NewStream("in", r, nil, triplet.Options{Live: true}))
	<-r.stalled
	Check(promptly(t, stream.Close))
}

// Here Each returns while its other goroutine is still inside the decoder's Read.
func TestEachStopsOnAStalledPipe(t *testing.T) {
	watchGoroutines(t)
	r, w, err := os.Pipe()
	Check(err)
	defer func() { Check(r.Close()) }()
	defer func() { Check(w.Close()) }()
	Must(w.WriteString(zstdFrames(threeRows)))
	stream := Must(triplet.NewStream("in", r, nil, triplet.Options{Live: true}))
	stopLate := func(*triplet.Batch) error {
		time.Sleep(50 * time.Millisecond) // for the other goroutine to block
		return errStop
	}
	err = promptly(t, func() error { return stream.Each(func() triplet.Worker { return stopLate }) })
	wantError(t, err, "stop")
	Check(promptly(t, stream.Close))
}

func TestCloseWaitsForARegularFile(t *testing.T) {
	watchGoroutines(t)
	var r *stallingReader
	watch := func(file *os.File) (io.Reader, error) {
		r = newStallingReader(file)
		return r, nil
	}
	stream := Must(triplet.Open(tempFile(t, zstdFrames(threeRows)), triplet.Options{Live: true, Watch: watch}))
	<-r.stalled
	time.AfterFunc(50*time.Millisecond, func() { close(r.resume) })
	Check(promptly(t, stream.Close))
	select {
	case <-r.resume:
	default:
		t.Error("Close returned while the decoder was still reading")
	}
}

func TestCloseDuringEach(t *testing.T) {
	rows := manyRows()
	for name, content := range map[string]string{"plain": rows, "zstd": zstdFrames(rows)} {
		t.Run(name, func(t *testing.T) {
			watchGoroutines(t)
			stream := Must(triplet.NewStream("in", strings.NewReader(content), nil, triplet.Options{}))
			err := stream.Each(func() triplet.Worker {
				return func(*triplet.Batch) error { return stream.Close() }
			})
			if !errors.Is(err, fs.ErrClosed) {
				t.Errorf("error %v, want that of a closed file", err)
			}
		})
	}
}

func TestStreamIsReadOnce(t *testing.T) {
	paths := tempFile(t, threeRows)
	spent := Must(triplet.Open(paths, triplet.Options{}))
	Check(spent.Each(discard))
	wantError(t, spent.Each(discard), "open it again")
	Check(spent.Close())

	closed := Must(triplet.Open(paths, triplet.Options{}))
	Check(closed.Close())
	Check(closed.Close())
	wantError(t, closed.Each(discard), "open it again")
}

func TestStreamThatIsNotOpen(t *testing.T) {
	failed, err := triplet.Open(tempFile(t, "a\t1\t2\t3\n"), triplet.Options{})
	wantError(t, err, "4 fields")
	for _, stream := range []*triplet.Stream{failed, {}} {
		if format := stream.Describe(); format != "" {
			t.Errorf("it is described as %q", format)
		}
		wantError(t, stream.Each(discard), "not open")
		Check(stream.Close())
	}
}

func TestDescribeAfterALaterFileFails(t *testing.T) {
	stream := Must(triplet.NewStream("in", strings.NewReader(threeRows), tempFile(t, banner), triplet.Options{}))
	want := stream.Describe()
	wantError(t, stream.Each(discard), "not a size line")
	if got := stream.Describe(); got != want {
		t.Errorf("it is described as %q, want %q", got, want)
	}
}

func TestBadArguments(t *testing.T) {
	for _, fields := range [][3]int{{0, 1, 2}, {1, 2, 0}, {-1, 2, 3}, {1, 3, 3}} {
		_, err := read(threeRows, triplet.Options{Fields: fields})
		wantError(t, err, "three different field numbers")
	}
	_, err := triplet.NewStream("in", nil, nil, triplet.Options{})
	wantError(t, err, "reader is nil")
	for _, newWorker := range []func() triplet.Worker{nil, func() triplet.Worker { return nil }} {
		stream := Must(triplet.Open(tempFile(t, threeRows), triplet.Options{}))
		wantError(t, stream.Each(newWorker), "Worker is nil")
	}
}
