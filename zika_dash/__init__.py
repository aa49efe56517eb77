"""Explore Zika transmission models: `zika_dash.load("pregnancy").scenario(W=0.01).quantities()`."""

from zika_dash.api import Ensemble, Extinction, Model, Scenario, Solution, load
from zika_dash.errors import InputError, LimitError

__version__ = "1.0.0"
__all__ = [
    "Ensemble",
    "Extinction",
    "InputError",
    "LimitError",
    "Model",
    "Scenario",
    "Solution",
    "load",
]
