version: 2
project_name: saturnish

before:
  hooks:
    - rm -rf .release
    - mkdir -p .release/man .release/completions
    - go build -tags man -o .release/saturnish ./cmd/saturnish
    - .release/saturnish man .release/man
    - sh -c '.release/saturnish completion bash > .release/completions/saturnish.bash'
    - sh -c '.release/saturnish completion zsh > .release/completions/_saturnish'
    - sh -c '.release/saturnish completion fish > .release/completions/saturnish.fish'
    - sh -c '.release/saturnish completion powershell > .release/completions/saturnish.ps1'

builds:
  - main: ./cmd/saturnish
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    # The build ID stays in: it is how the cache tells one build from another cheaply.
    ldflags: ["-s -w -X main.version={{.Version}}"]
    mod_timestamp: "{{.CommitTimestamp}}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    files:
      - README.md
      - LICENSE*
      - docs/*
      - { src: .release/man/*, dst: man }
      - { src: .release/completions/*, dst: completions }

checksum:
  name_template: checksums.txt

release:
  github: { owner: saturnish, name: saturnish }
