"""`planproof run`. The night and the page make their runs from the same parts."""
