"""Dynamics, equilibria, sweeps and optimal control."""
