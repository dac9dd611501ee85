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

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - run: docker build --tag spillover .
      - run: docker run --detach --name spillover --memory 1g --health-interval 2s --publish 127.0.0.1:8501:8501 spillover
      - name: Ask it for its health
        run: |
          timeout 90 sh -c 'until docker inspect --format "{{.State.Health.Status}}" spillover | grep -qx healthy; do sleep 2; done'
          curl --fail --silent --show-error http://127.0.0.1:8501/_stcore/health
      - if: failure()
        run: docker logs spillover
