"""Folders of results, and the jobs that fill them."""
