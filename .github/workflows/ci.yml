name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # Debian, because .ci/run installs its Chromium package.
    container: python:3.11-bookworm
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        command: [bash .ci/run, make lowest]
    steps:
      - uses: actions/checkout@v4
      - run: ${{ matrix.command }}
