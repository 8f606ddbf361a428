"""An incremental arc-eager dependency parser (Nivre, 2003), with a logistic-regression guide."""
