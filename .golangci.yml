version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, intrange, misspell, nilerr, revive, unconvert, unparam]
  settings:
    errorlint:
      comparison: false # io.EOF is compared with ==, as package io asks
    staticcheck:
      dot-import-whitelist: [dmkit/internal/testkit]
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowedPackages: [dmkit/internal/testkit]}]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
