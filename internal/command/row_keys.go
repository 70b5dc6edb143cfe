package command

import (
	"dmkit/internal/cli"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// RowKeysFlag is --row-keys, by which a workflow finds rows that are in two shards without reading those again.
type RowKeysFlag struct{ path *string }

// DeclareRowKeys declares it.
func DeclareRowKeys(f *cli.Flags) RowKeysFlag {
	return RowKeysFlag{f.String("row-keys FILE", "also list the keys of the rows in FILE")}
}

// Listing returns a Pass that writes the list as it runs, if one is asked for.
func (r RowKeysFlag) Listing(env *cli.Env, pass triplet.Pass) (triplet.Pass, error) {
	if *r.path == "" {
		return pass, nil
	}
	out, err := CreateText(env, *r.path)
	if err != nil {
		return nil, err
	}
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		for _, row := range b.Rows {
			_, _ = out.WriteString(row.Key + "\n") // an error stays until the flush
		}
		return nil
	}), nil
}
