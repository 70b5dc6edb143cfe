package hdf5

// IsFloat reports whether the elements are floating-point numbers.
func (a *Array) IsFloat() bool { return a.kind.class == floatClass }

// IsEnum reports whether the elements are integers that have names.
func (a *Array) IsEnum() bool { return a.kind.names != nil }

// IsLogical reports whether the elements are an enum of FALSE and TRUE, as h5py and R store them.
func (a *Array) IsLogical() bool { return a.kind.names[0] == "FALSE" && a.kind.names[1] == "TRUE" }
