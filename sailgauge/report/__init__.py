"""Overlays, plots, HTML and PDF: drawings of results, with no geometry of their own."""
