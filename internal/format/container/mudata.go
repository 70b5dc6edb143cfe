package container

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// openMuData opens one modality of a MuData file. Each is an AnnData group.
func openMuData(in *containerFile, root *hdf5.Object) error {
	in.Opts.Use(advice.OptionModality)
	group, err := root.Get("mod")
	if err != nil {
		return err
	}
	modalities, err := group.Members()
	if err != nil {
		return err
	}
	name, err := chooseModality(in, modalities)
	if err != nil {
		return err
	}
	modality, err := group.Get(name)
	if err != nil {
		return err
	}
	obs, err := openFrame(modality, "obs")
	if err != nil {
		return err
	}
	if err := openAnnDataMatrix(in, modality, obs); err != nil {
		return err
	}
	in.Format = "MuData modality " + name + ", " + in.Format
	if !root.Has("obs") {
		return nil
	}
	own := in.Annotations[sheet.Samples]
	in.Annotations[sheet.Samples] = func() (*sheet.Table, error) {
		a, err := own()
		if err != nil {
			return nil, err
		}
		shared, err := openFrame(root, "obs")
		if err != nil {
			return nil, in.Wrap(err)
		}
		return withShared(in, a, obs.names, shared, name)
	}
	return nil
}

// chooseModality takes the one that is asked for, or else the only one, or else RNA.
func chooseModality(in *containerFile, modalities []string) (string, error) {
	want := in.opts.Modality
	choices := cmp.Or(label.Few(modalities, 8), "there is none")
	rna := slices.IndexFunc(modalities, func(name string) bool { return strings.EqualFold(name, "rna") })
	switch {
	case slices.Contains(modalities, want):
		return want, nil
	case want != "":
		return "", fmt.Errorf("there is no modality %q; pick one with --modality: %s", want, choices)
	case len(modalities) == 1:
		return modalities[0], nil
	case rna >= 0:
		in.Notef("using the modality %q; pick one with --modality: %s", modalities[rna], choices)
		return modalities[rna], nil
	}
	return "", fmt.Errorf("there is a matrix for each modality; pick one with --modality: %s", choices)
}

// withShared adds to the annotations of a modality's cells the other columns of the frame of all cells.
func withShared(
	in *containerFile, a *sheet.Table, cells []string, shared *frame, modality string,
) (*sheet.Table, error) {
	all, err := shared.annotations(in, shared.names)
	if err != nil {
		return nil, err
	}
	positions, ok := positionsIn(shared.names, cells)
	if !ok {
		in.Notef("warning: left out the annotations that the modalities share, since names of cells are repeated")
		return a, nil
	}
	for _, c := range all.Pick(positions).Columns {
		if a.Index(strings.TrimPrefix(c.Heading, modality+":")) < 0 {
			a.Columns = append(a.Columns, c)
		}
	}
	return a, nil
}

// positionsIn returns where each name is in list, or -1. It fails if the list has repeats.
func positionsIn(list, names []string) (positions []int, ok bool) {
	lines := make(map[string]int, len(list)) // counted from 1
	for i, name := range list {
		lines[name] = i + 1
	}
	for _, name := range names {
		positions = append(positions, lines[name]-1)
	}
	return positions, len(lines) == len(list)
}
