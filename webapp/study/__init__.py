"""What is built on traces: the solver, the crash map, comparisons, exercises and lessons."""
