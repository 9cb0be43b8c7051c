saturnish:
  image: golang:1.26
  variables:
    GIT_DEPTH: 0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  before_script:
    - apt-get update && apt-get install -y cmake
    - go install github.com/saturnish/saturnish/cmd/saturnish@latest
  script:
    - cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
    - saturnish check --format gitlab -o code-quality.json --fail-on none --allow-partial
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-${CI_MERGE_REQUEST_DIFF_BASE_SHA:-HEAD}}
    - saturnish check --since "$base" --fail-on leak,resource-leak --trace
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
