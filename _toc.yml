format: jb-book
root: chapters/intro
parts:
  - caption: The paper
    chapters:
      - file: chapters/model
      - file: chapters/asymptotics
      - file: chapters/prices
      - file: chapters/deterministic
      - file: chapters/denials
      - file: chapters/geometric
  - caption: Beyond the paper
    chapters:
      - file: chapters/finite
      - file: chapters/what_if
      - file: chapters/case_study
      - file: chapters/own_loans
      - file: chapters/explorer
      - file: chapters/conclusion
  - caption: Appendices
    chapters:
      - file: chapters/claims
      - file: chapters/proofs
      - file: chapters/api
      - file: chapters/methods
      - file: chapters/references
