version: "2"
run:
  build-tags: [interop]
  timeout: 20m
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - gocyclo
    - intrange
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    gocyclo:
      min-complexity: 20
    errcheck:
      # Into memory, or to a terminal that cannot be told about it.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    depguard:
      rules:
        engine-names-no-vendor:
          files: ["**/internal/**", "!**/internal/vendors/**", "!**/sims/**"]
          deny: [{pkg: github.com/mockmail/mockmail/sims, desc: only internal/vendors names a simulator}]
        contract-tests-stay-outside:
          files: ["**/contract_test/**"]
          deny:
            - {pkg: github.com/mockmail/mockmail/sims, desc: a renamed field would pass}
            - {pkg: github.com/mockmail/mockmail/internal, desc: contract tests see only what users see}
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path: _test\.go, linters: [usestdlibvars]}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
