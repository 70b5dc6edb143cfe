package cli

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	barDelay    = time.Second // a shorter run shows no bar
	barInterval = 200 * time.Millisecond
	barWidth    = 24
	nameWidth   = 24 // of a task's name, at most

	eraseToEnd = "\x1b[K" // of the terminal's line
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
	done := t.done.Load()
	if t.total <= 0 {
		return fmt.Sprintf("%.*s %d MB", nameWidth, t.name, done/1e6)
	}
	share := min(float64(done)/float64(t.total), 1)
	filled := strings.Repeat("#", int(share*barWidth))
	return fmt.Sprintf("%.*s [%-*s] %3.0f%%", nameWidth, t.name, barWidth, filled, 100*share)
}

// progress owns the last line of stderr.
type progress struct {
	task atomic.Pointer[task]

	mu      sync.Mutex
	drawn   bool // the bar is on the screen
	stopped bool
}

// show keeps the bar up to date, and never returns.
func (p *progress) show(tool string) {
	time.Sleep(barDelay)
	for range time.Tick(barInterval) {
		p.draw(tool)
	}
}

func (p *progress) draw(tool string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	current := p.task.Load()
	if current == nil || p.stopped {
		return
	}
	fmt.Fprintf(os.Stderr, "\r%s: %s"+eraseToEnd, tool, current)
	p.drawn = true
}

// print writes text to stderr in place of the bar.
func (p *progress) print(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.drawn {
		text = "\r" + eraseToEnd + text
		p.drawn = false
	}
	fmt.Fprint(os.Stderr, text)
}

// stop erases the bar for the rest of the run.
func (p *progress) stop() {
	p.mu.Lock()
	p.stopped = true
	p.mu.Unlock()
	p.print("")
}
