repos:
  - repo: https://github.com/saturnish/saturnish
    rev: main # "pre-commit autoupdate" pins it
    hooks:
      - id: saturnish
