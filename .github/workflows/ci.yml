name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 25
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: .ci/run
  # The tests need Linux. Elsewhere, check that a site starts, stores an account and answers as it should.
  start:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npm run build
      - run: echo "a long password" | npm run -s cli -- account create alice
      - run: |
          npm start &
          curl --fail --retry 60 --retry-delay 2 --retry-all-errors http://localhost:3000/api/health
          npm run -s doctor
          npm run -s cli -- backup site.tar.gz
