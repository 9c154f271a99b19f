"""All that belongs to West & Mobilia (2020) alone: its config, points, tables, figures and claims."""
