"""Curves in the picture in, metres out: camera, lens, rig, pose and uncertainty."""
