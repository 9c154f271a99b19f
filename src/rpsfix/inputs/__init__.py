"""Reading what people type and save: numbers, ranges and YAML files."""
