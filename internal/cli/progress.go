package cli

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// A task is a stretch of work that the progress bar follows.
type task struct {
	name  string
	total int64
	done  atomic.Int64
}

// Progress is the [fileio.Progress] of the bar: it makes a task the one on show. With a
// total of 0, the work done is shown as bytes.
func (e *Env) Progress(name string, total int64) (advance func(done int64)) {
	t := &task{name: name, total: total}
	e.progress.task.Store(t)
	return func(done int64) { t.done.Add(done) }
}

func (t *task) String() string {
	const width = 24
	done := t.done.Load()
	if t.total <= 0 {
		return fmt.Sprintf("%.24s %d MB", t.name, done/1e6)
	}
	share := min(float64(done)/float64(t.total), 1)
	return fmt.Sprintf("%.24s [%-*s] %3.0f%%", t.name, width, strings.Repeat("#", int(share*width)), 100*share)
}

// progress owns the last line of stderr.
type progress struct {
	task atomic.Pointer[task]

	mu             sync.Mutex
	drawn, stopped bool
}

// show draws the bar once the work has proved long.
func (p *progress) show(tool string) {
	time.Sleep(time.Second)
	for range time.Tick(200 * time.Millisecond) {
		p.mu.Lock()
		if task := p.task.Load(); task != nil && !p.stopped {
			fmt.Fprintf(os.Stderr, "\r%s: %s\x1b[K", tool, task)
			p.drawn = true
		}
		p.mu.Unlock()
	}
}

// print writes text to stderr in place of the bar.
func (p *progress) print(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.drawn {
		text, p.drawn = "\r\x1b[K"+text, false
	}
	fmt.Fprint(os.Stderr, text)
}

func (p *progress) stop() {
	p.mu.Lock()
	p.stopped = true
	p.mu.Unlock()
	p.print("")
}
