"""The words for what the engine does."""
