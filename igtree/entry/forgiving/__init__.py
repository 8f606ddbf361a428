"""Offering words whose start was mistyped: what each slip costs, and the search for the cheapest words."""
