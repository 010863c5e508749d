format: jb-book
root: chapters/intro
parts:
  - caption: The paper
    chapters:
      - file: chapters/model
      - file: chapters/asymptotics
      - file: chapters/deterministic
      - file: chapters/geometric
      - file: chapters/claims
  - caption: Beyond the paper
    chapters:
      - file: chapters/finite
      - file: chapters/case_study
      - file: chapters/explorer
  - caption: Reference
    chapters:
      - file: chapters/api
      - file: chapters/methods
      - file: chapters/references
