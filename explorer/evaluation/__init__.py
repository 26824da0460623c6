"""The arithmetic: every criterion over a batch of layouts."""
