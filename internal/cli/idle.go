package cli

import "dmkit/internal/base/label"

// A flag that does nothing gets a warning, and not the error of [Flags.Refuse], wherever
// a script may already pass it.

// Idle says that the named flags do nothing, unless [Env.Use] names them. A run that
// succeeds warns of each that was given. reason completes the sentence "--flag has no effect ...".
//
// Call it in an [Action] if the other flags decide the matter, and with the declaration if
// the inputs do. It skips a name that the tool lacks.
func (f *Flags) Idle(reason string, names ...string) {
	for _, name := range names {
		declared := f.find(name)
		if declared != nil {
			declared.idleReason = reason
		}
	}
}

// Use records that the flag of that name applied to something, if the tool has such a flag.
func (e *Env) Use(name string) {
	declared := e.flags.find(name)
	if declared != nil {
		declared.used.Store(true)
	}
}

// warnOfIdleFlags tells of the given flags that nothing has used.
func (e *Env) warnOfIdleFlags() {
	for _, f := range e.flags.list {
		if f.idleReason != "" && !f.used.Load() && e.flags.Given(f.name) != "" {
			e.Notef("warning: --%s has no effect %s", f.name, f.idleReason)
		}
	}
}

// warnOfRepeatedFlags tells of the values that a later one has replaced.
func (e *Env) warnOfRepeatedFlags() {
	const mostListed = 3
	for _, f := range e.flags.list {
		ignored := f.overridden()
		if len(ignored) > 0 {
			e.Notef("warning: --%s is repeated, and only the last value counts; ignoring %s",
				f.name, label.Few(ignored, mostListed))
		}
	}
}
