"""The race calculators: from a file to the record that the commands print and plot."""
