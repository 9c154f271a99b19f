"""A computed verdict on each checkable statement of the paper."""
