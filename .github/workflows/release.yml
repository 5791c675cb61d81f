# Builds the files of a tag such as v1.2.0 or v1.2.0-rc.1, and attaches them to a draft release.
# It publishes to no registry. It is untried: actionlint passes it, but it has never run on GitHub.
name: release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+*"]

permissions: {}

jobs:
  # The build runs other people's code, such as the TypeScript compiler, so it may only read.
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          check-latest: true
          cache: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          package-manager-cache: false
      - run: scripts/dist "$GITHUB_REF_NAME"
      - name: Put the files side by side, since a release has no folders
        run: |
          mkdir assets
          cp dist/mockmail-* dist/npm/* dist/python/* assets
          sed 's|  .*/|  |' dist/SHA256SUMS >assets/SHA256SUMS
          cd assets
          sha256sum -c SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: assets
          path: assets
          if-no-files-found: error
          retention-days: 1

  draft:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: assets
          path: assets
      - name: Attach the files to a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          PRERELEASE: ${{ contains(github.ref_name, '-') }}
        run: |
          gh release create "$GITHUB_REF_NAME" assets/* --draft --verify-tag --prerelease="$PRERELEASE" \
            --title "mockmail $GITHUB_REF_NAME" --notes "docs/install.md says how to install from these files."
