"""Sheets of panels, their looks and the simplex. Nothing here knows a particular figure."""
