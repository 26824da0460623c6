"""Gs from soil layers."""
