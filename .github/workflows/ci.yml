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
    # Debian 12 with Rust, where `.ci/run` installs all else that it needs.
    container: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          # `.ci/installed` installs from the checkout's own git URL, which a shallow one cannot serve.
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
