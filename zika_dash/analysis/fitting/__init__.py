"""Fitting a model to counts of reported cases."""

from zika_dash.analysis.fitting.estimate import Estimates, estimate
from zika_dash.analysis.fitting.problem import Problem, Series, recipe

__all__ = ["Estimates", "Problem", "Series", "estimate", "recipe"]
