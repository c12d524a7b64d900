"""Text in and out: scenarios, log notations, files and links."""
