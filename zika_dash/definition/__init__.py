"""Model files, formulas and parameter values, as validated and immutable objects."""
