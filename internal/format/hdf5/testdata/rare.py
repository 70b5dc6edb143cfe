"""Writes the files of rare_test.go into the current directory."""
import ctypes
import os

import h5py
import numpy as np

with h5py.File("rare.h5", "w", libver="latest") as file:
    # Strings that inherit the shuffle of four-byte numbers.
    numbers = file.create_dataset("numbers", data=np.arange(40, dtype="i4"), shuffle=True, compression="gzip")
    text = h5py.h5t.py_create(h5py.string_dtype(), logical=True)
    h5py.h5d.create(file.id, b"texts", text, numbers.id.get_space(), numbers.id.get_create_plist())
    file["texts"][:] = [f"t{i}" for i in range(40)]

    # A group whose links are compressed. h5py has no call for it.
    properties = h5py.h5p.create(h5py.h5p.GROUP_CREATE)
    ctypes.CDLL(h5py.h5p.__file__).H5Pset_deflate(ctypes.c_int64(properties.id), 4)
    group = h5py.Group(h5py.h5g.create(file.id, b"compressed", gcpl=properties))
    for i in range(12):
        group[f"link{i}"] = numbers

# A writer that dies halfway.
file = h5py.File("unclosed.h5", "w", libver="latest")
file.create_dataset("numbers", (4,), "i4", chunks=(2,))[:2] = 1
file.flush()
os._exit(0)
