"""Regatta standings, covering and upwind quality."""
