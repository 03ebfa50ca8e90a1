"""The published-values file, comparisons and verdicts."""
