"""Seismic diagnosis of an existing building (No. 184), and its retrofit."""
