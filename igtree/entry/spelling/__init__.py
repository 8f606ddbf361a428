"""Words whose letters are not simply the typed ones and some more: compounds, elision, Turkish, Korean."""
