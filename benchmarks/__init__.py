"""Measures the figures of docs/performance.md. Each ratio is taken within one run."""
