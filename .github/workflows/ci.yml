name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    strategy:
      matrix:
        command: [.ci/run, make test-sanitized]
    runs-on: ubuntu-latest
    container: buildpack-deps:bookworm # Debian 12, with git and make
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: ${{ matrix.command }}
