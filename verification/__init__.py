"""The slow tier: `make verify`. The tests borrow its independent answers."""
