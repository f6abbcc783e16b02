"""`sailgauge review`: a local page on which a user checks and corrects what was traced."""
