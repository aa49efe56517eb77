"""Explore Zika transmission models: `zika_dash.load("pregnancy").scenario(W=0.01).quantities()`."""

from zika_dash.api import Model, Scenario, compare, load, load_scenario, read_cases
from zika_dash.errors import InputError, LimitError
from zika_dash.resources import VERSION

__version__ = VERSION
__all__ = [
    "InputError",
    "LimitError",
    "Model",
    "Scenario",
    "compare",
    "load",
    "load_scenario",
    "read_cases",
]
