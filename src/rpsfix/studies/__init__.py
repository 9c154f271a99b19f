"""A user's own question: a sweep described in a few lines of YAML."""
