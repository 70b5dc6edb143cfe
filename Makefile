GO ?= go
LINT_VERSION := v2.15.0
LINT := .tools/golangci-lint-$(LINT_VERSION)

# The tag leaves out urfave's writers of Markdown and manual pages.
BUILD := CGO_ENABLED=0 $(GO) build -trimpath -tags urfave_cli_no_docs -ldflags '-s -w'

PREFIX ?= /usr/local
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
DIST ?= dist

.PHONY: build demo install dist test race lint fuzz clean

build:
	@$(BUILD) -o bin/ ./cmd/...

demo: build
	bin/dm-stats testdata/counts.tsv.zst | bin/dm-fit --show summary | head -n 2
	bin/dm-resid testdata/counts.tsv.zst | LC_ALL=C sort -k3,3gr | sed -n 1,3p

# The paths reach the recipes through the environment, so they need no quoting here.
export DESTDIR PREFIX DIST GO

install: build
	@scripts/stage bin "$$DESTDIR$$PREFIX"
	@printf 'The tools are in %s/bin\n' "$$DESTDIR$$PREFIX"

dist: build
	@set -e; version=$$(bin/dm-stats --version | cut -d' ' -f3); mkdir -p "$$DIST"; \
	for platform in $(PLATFORMS); do \
		name=dmkit-$$version-$${platform%/*}-$${platform#*/}; echo "$$DIST/$$name.tar.gz"; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o "$$DIST/$$name.bin/" ./cmd/...; \
		scripts/stage "$$DIST/$$name.bin" "$$DIST/$$name"; \
		tar -C "$$DIST" -czf "$$DIST/$$name.tar.gz" "$$name"; \
		rm -r "$$DIST/$$name" "$$DIST/$$name.bin"; \
	done; \
	cd "$$DIST"; $$(command -v sha256sum || echo shasum -a 256) dmkit-$$version-*.tar.gz >SHA256SUMS

# The tests build the commands themselves, which Go's test cache cannot see.
test:
	$(GO) test -count=1 ./...

# RACE_TESTS chooses among the tests of the commands. Vetting is left to test and lint.
RACE_TESTS ?= .
race:
	$(GO) test -count=1 -vet=off -race -short ./cmd/... ./internal/... ./pkg/...
	$(GO) test -count=1 -vet=off -race -short -timeout 20m -run '$(RACE_TESTS)' ./test

lint: $(LINT)
	$(LINT) run

$(LINT):
	GOBIN='$(CURDIR)/.tools' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv .tools/golangci-lint $@

FUZZTIME ?= 1m
fuzz:
	@set -e; grep -ro --include='*_test.go' '^func Fuzz[A-Za-z0-9]*' internal pkg | while IFS=': ' read -r file _ target; do \
		echo "$$target"; $(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 5s "./$${file%/*}"; done

clean:
	rm -rf bin dist
