"""What follows from a model: thresholds, extinction, equilibria, sweeps and summaries."""
