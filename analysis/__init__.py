"""Numbers in, numbers out: sail, race and navigation formulas."""
