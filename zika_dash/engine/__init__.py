"""Compiled kernels: the ODE, and exact and approximate stochastic paths."""
