"""Files, folders, digests and progress bars: tools that know nothing of the models."""
