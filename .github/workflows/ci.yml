name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    container: buildpack-deps:bookworm # Debian 12, with git and make
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2 # for clang-tidy and ruff, and for the test of the wheel
      - run: .ci/run
