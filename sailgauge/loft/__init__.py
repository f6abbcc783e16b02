"""Judging a sail: from sheets and measured photos to loadings, comparisons and verdicts."""
