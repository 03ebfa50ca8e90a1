"""Dynamics, equilibria, sweeps, optimal control and SBML."""
