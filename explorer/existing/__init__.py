"""The seismic diagnosis of an existing building (Notification 184)."""
