# pre-commit's file types know too few kinds of document, so the hooks take all text and choose for themselves.
- id: confusables
  name: confusables
  description: Find real words written for others, such as "then" for "than".
  entry: confusables check --only-prose
  language: python
  types: [text]
  require_serial: true
- id: confusables-fix
  name: confusables --fix-sure
  description: Correct the sure mistakes, such as "more then", and report the rest.
  entry: confusables check --only-prose --fix-sure
  language: python
  types: [text]
  require_serial: true
