- id: confusables
  name: confusables
  description: Find real words written for others, such as "then" for "than".
  entry: confusables check
  language: python
  types_or: [markdown, plain-text, html, tex]
  require_serial: true
- id: confusables-fix
  name: confusables --fix
  description: Correct real words written for others, such as "then" for "than".
  entry: confusables check --fix
  language: python
  types_or: [markdown, plain-text, html, tex]
  require_serial: true
