"""Speed and memory: `make benchmark`. Run it on an otherwise idle machine."""
