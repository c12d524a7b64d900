"""The simulated database. It has no Flask, no prose and no I/O."""
