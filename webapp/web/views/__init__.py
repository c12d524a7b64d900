"""View models: what a template draws, worked out from a trace."""
