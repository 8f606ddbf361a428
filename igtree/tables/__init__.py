"""IGTree on tables of symbols."""
