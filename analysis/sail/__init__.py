"""Section shape, circulation, express analysis and tolerances."""
