package release

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// exported returns what each exported name of pkg/ stands for: its type, and for
// a constant its value. Fields and methods are named like "triplet.Row.Key".
func (v version) exported() map[string]string {
	exportData := map[string]string{}
	listing := mustRun(v.source, "go", "list", "-trimpath", "-deps", "-export", "-f", "{{.ImportPath}} {{.Export}}", "./pkg/...")
	for line := range strings.Lines(listing) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exportData[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportData[path])
	})

	names := map[string]string{}
	for path := range exportData {
		if !strings.HasPrefix(path, "dmkit/pkg/") {
			continue
		}
		pkg := Must(packages.Import(path))
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				describe(names, pkg.Name()+"."+name, pkg.Scope().Lookup(name))
			}
		}
	}
	return names
}

func describe(names map[string]string, name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		names[name] = spell(object.Type()) + " = " + object.Val().ExactString()
	case *types.TypeName:
		describeType(names, name, object.Type())
	default:
		names[name] = spell(object.Type())
	}
}

func describeType(names map[string]string, name string, t types.Type) {
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() {
			describe(names, name+"."+method.Obj().Name(), method.Obj())
		}
	}
	record, isStruct := t.Underlying().(*types.Struct)
	if !isStruct {
		names[name] = spell(t.Underlying()) // an interface must not grow, either
		return
	}
	names[name] = "struct"
	for field := range record.Fields() {
		if field.Exported() {
			describe(names, name+"."+field.Name(), field)
		}
	}
}

var (
	parameterName = regexp.MustCompile(`(\(|, )[a-z]\w* `)
	// The list of keys is one type, whichever package spells it.
	labelsType = regexp.MustCompile(`\b(label\.List|dmcore\.Labels|triplet\.Labels)\b`)
)

// spell writes a type without what a caller cannot depend on.
func spell(t types.Type) string {
	text := types.TypeString(t, (*types.Package).Name)
	text = strings.Replace(text, "table.KeyFinder", "sheet.KeyFinder", 1) // no program can name an internal package
	text = parameterName.ReplaceAllString(text, "$1")
	if signature, ok := t.(*types.Signature); ok && signature.Results().Len() == 1 {
		// A lone result is in brackets only if it has a name.
		result := spell(signature.Results().At(0).Type())
		text = strings.Replace(labelsType.ReplaceAllString(text, "Labels"), fmt.Sprintf(") (%s)", result), ") "+result, 1)
	}
	return labelsType.ReplaceAllString(text, "Labels")
}

func TestExportedNames(t *testing.T) { eachRelease(t, checkExportedNames) }

func checkExportedNames(t *testing.T, _ release, released, today version) {
	oldNames := released.exported()
	if oldNames["triplet.Labels.Key"] != "func(uint32) string" {
		t.Fatalf("the listing of the release is not whole: %q", oldNames)
	}
	names := today.exported()
	for name, old := range oldNames {
		if names[name] != old {
			t.Errorf("%s was %q, and is %q", name, old, names[name])
		}
	}
}
