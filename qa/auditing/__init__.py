"""One scoring against the rules, with no second scorer."""
