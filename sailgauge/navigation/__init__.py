"""The navigation calculators' answers, as the documents that their commands print and plot."""
