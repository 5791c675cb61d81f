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
    - lll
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
    lll:
      line-length: 120
      tab-width: 4
    errcheck:
      # Into memory, or to a terminal that cannot be told about it.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # The layers of docs/architecture.md, from the bottom up. Each may import only those of our packages that it lists.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["**/internal/base/**"]
          deny: &ours [{pkg: github.com/mockmail/mockmail, desc: see the layers in docs/architecture.md}]
          allow:
            - github.com/mockmail/mockmail/internal/base
        mail:
          list-mode: lax
          files: ["**/internal/mail/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/base
            - github.com/mockmail/mockmail/internal/mail
        engine:
          list-mode: lax
          files: ["**/internal/engine/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/base
            - github.com/mockmail/mockmail/internal/mail
            - github.com/mockmail/mockmail/internal/engine
            - github.com/mockmail/mockmail/scenarios
        simkit:
          list-mode: lax
          files: ["**/internal/simkit/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/base
            - github.com/mockmail/mockmail/internal/mail
            - github.com/mockmail/mockmail/internal/engine
            - github.com/mockmail/mockmail/internal/simkit
        # No simulator imports another. Go itself keeps the others out of QAS's internal packages.
        sims:
          list-mode: lax
          files: ["**/sims/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/base
            - github.com/mockmail/mockmail/internal/mail
            - github.com/mockmail/mockmail/internal/engine
            - github.com/mockmail/mockmail/internal/simkit
            - github.com/mockmail/mockmail/sims/qas/internal
        front:
          list-mode: lax
          files: ["**/internal/front/**", "!**/internal/front/vendors/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/base
            - github.com/mockmail/mockmail/internal/mail
            - github.com/mockmail/mockmail/internal/engine
            - github.com/mockmail/mockmail/internal/simkit
            - github.com/mockmail/mockmail/internal/front
        list-of-vendors:
          list-mode: lax
          files: ["**/internal/front/vendors/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/base
            - github.com/mockmail/mockmail/internal/mail
            - github.com/mockmail/mockmail/internal/engine
            - github.com/mockmail/mockmail/internal/simkit
            - github.com/mockmail/mockmail/sims
            - github.com/mockmail/mockmail/internal/front/control # its lists are what a scenario can expect
        go-api:
          files: ["${base-path}/*.go", "**/mockmailtest/**"]
          deny:
            - {pkg: github.com/mockmail/mockmail/internal/cli, desc: it is a layer above}
            - {pkg: github.com/mockmail/mockmail/sims, desc: only the list of vendors names one}
        cli:
          files: ["**/internal/cli/**"]
          deny:
            - {pkg: github.com/mockmail/mockmail/sims, desc: only the list of vendors names one}
        main:
          list-mode: lax
          files: ["**/cmd/mockmail/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail/internal/cli$
        # They see only what users see, or a renamed field would pass.
        contract-tests:
          list-mode: lax
          files: ["**/contract_test/**"]
          deny: *ours
          allow:
            - github.com/mockmail/mockmail$
            - github.com/mockmail/mockmail/contract_test
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path: _test\.go|^contract_test/, linters: [usestdlibvars]}
      # That no state is left out of a snapshot can be seen only from inside.
      - {path: ^contract_test/product/snapshot/(future|state)_test\.go, linters: [depguard]}
      # A struct tag cannot be wrapped, so it gets 20 columns more.
      - {source: '^.{0,138}"`$', linters: [lll]}
      # The rig's helpers are exported only because the tests are in several packages.
      - {path: ^contract_test/internal/rig/, linters: [revive], text: "^exported: "}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
