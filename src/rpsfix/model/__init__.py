"""The one statement of the models: their parameters and their rates."""
