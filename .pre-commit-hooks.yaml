# A leak may span files, and may come of deleting one, so each hook checks the whole
# program on every commit.
- id: saturnish
  name: no new leaks
  description: Fail on the leaks that a commit adds to a C program.
  language: golang
  entry: saturnish check --since HEAD --fail-on leak,resource-leak
  pass_filenames: false
  always_run: true
- id: saturnish-system
  name: no new leaks
  description: The same, with the saturnish that is on PATH.
  language: system
  entry: saturnish check --since HEAD --fail-on leak,resource-leak
  pass_filenames: false
  always_run: true
