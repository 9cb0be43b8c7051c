name: saturnish code scanning
on:
  pull_request:
  push:
    branches: [main] # the default branch
permissions:
  contents: read
  security-events: write
jobs:
  scan:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false
      - run: go install github.com/saturnish/saturnish/cmd/saturnish@latest
      - run: cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
      - run: saturnish check --format sarif -o saturnish.sarif --fail-on none --allow-partial
      - uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: saturnish.sarif
