"""The master equation state by state: slow for large populations, but accurate in every digit."""
