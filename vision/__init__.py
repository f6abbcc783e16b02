"""Pixels in, curves in the picture out: stripes, scale marks and the mast line."""
