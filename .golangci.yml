version: "2"
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, gocritic, intrange, lll, misspell, nilerr, revive, unconvert, unparam]
  settings:
    # Imports point down the layers of docs/architecture.md. Each rule lists all that a layer may take from dmkit.
    depguard:
      rules:
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base]
        cli:
          files: ["**/internal/cli/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base]
        core:
          files: ["**/pkg/dmcore/**", "**/pkg/triplet/**", "**/pkg/tree/**", "**/pkg/evalue/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base, dmkit/pkg/dmcore, dmkit/pkg/triplet]
        pipeline:
          files: ["**/internal/pipeline/**", "**/internal/steps/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base, dmkit/pkg/dmcore, dmkit/pkg/triplet, dmkit/internal/steps]
        normalize:
          files: ["**/pkg/normalize/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base, dmkit/pkg/dmcore, dmkit/pkg/triplet, dmkit/internal/pipeline, dmkit/internal/steps]
        format:
          files: ["**/internal/format/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base, dmkit/pkg/triplet, dmkit/internal/format, dmkit/internal/steps]
        analysis:
          files: ["**/internal/analysis/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base, dmkit/pkg, dmkit/internal/pipeline, dmkit/internal/format, dmkit/internal/analysis, dmkit/internal/steps]
        command:
          files: ["**/internal/command/**", "!$test"]
          list-mode: lax
          deny: [{pkg: dmkit/, desc: that is not beneath this layer}]
          allow: [dmkit/internal/base, dmkit/pkg, dmkit/internal/pipeline, dmkit/internal/format, dmkit/internal/cli, dmkit/internal/steps]
    errcheck:
      # These only release what was read.
      exclude-functions: [(*dmkit/pkg/triplet.Scanner).Close, (*dmkit/pkg/triplet.Stream).Close]
    lll:
      line-length: 120
      tab-width: 4
    errorlint:
      comparison: false # io.EOF is compared with ==, as package io asks
    staticcheck:
      dot-import-whitelist: [dmkit/internal/testkit]
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowedPackages: [dmkit/internal/testkit]}]
  exclusions:
    rules:
      - {linters: [lll], path: '_test\.go$'}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
