"""The public Python interface: a thin face on the layers below."""

from zika_dash.api.functions import compare, load, load_scenario, read_cases
from zika_dash.api.scenario import MethodChoice, Model, Scenario

__all__ = ["MethodChoice", "Model", "Scenario", "compare", "load", "load_scenario", "read_cases"]
