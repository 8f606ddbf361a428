"""Text entry: lexicons, the sources that draw on them, and the predictor that merges those."""
