name: saturnish
description: Fail on the leaks that a change adds to a C program.
inputs:
  since:
    description: >-
      The git revision to compare with. By default it is the base of the pull request or merge
      queue entry, the commit before a push, or else the default branch.
    default: ""
  fail-on:
    description: The checkers whose new findings fail the job, with commas.
    default: leak,resource-leak
  path:
    description: The directory to check.
    default: .
  args:
    description: More arguments for saturnish check, one to a line.
    default: ""
runs:
  using: composite
  steps:
    - uses: actions/setup-go@v5
      with:
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false
    - name: Build saturnish
      shell: bash
      run: |
        go -C "$GITHUB_ACTION_PATH" build -o "$RUNNER_TEMP/saturnish-bin/" ./cmd/saturnish
        echo "$RUNNER_TEMP/saturnish-bin" >>"$GITHUB_PATH"
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/saturnish-cache
        key: saturnish-${{ runner.os }}-${{ github.job }}-${{ github.sha }}
        restore-keys: saturnish-${{ runner.os }}-${{ github.job }}-
    - name: Check
      shell: bash
      env:
        SINCE: ${{ inputs.since }}
        FAIL_ON: ${{ inputs.fail-on }}
        DIRECTORY: ${{ inputs.path }}
        ARGS: ${{ inputs.args }}
        BEFORE: ${{ github.event.merge_group.base_sha || github.event.before }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: |
        if [[ -n $SINCE ]]; then
          base=$SINCE
        elif [[ -n $GITHUB_BASE_REF ]]; then
          base=origin/$GITHUB_BASE_REF
        elif [[ $BEFORE == *[!0]* ]]; then # it is all zeros for a new branch
          base=$BEFORE
        else
          base=origin/$DEFAULT_BRANCH
        fi
        [[ $DIRECTORY != -* ]] || DIRECTORY=./$DIRECTORY
        args=()
        while IFS= read -r arg; do
          [[ -z $arg ]] || args+=("$arg")
        done <<<"$ARGS"
        export SATURNISH_CACHE=$RUNNER_TEMP/saturnish-cache
        saturnish check "$DIRECTORY" --since="$base" --fail-on="$FAIL_ON" --format github "${args[@]}"
