"""A whole study from almost nothing: a frame, rules of thumb and a generic catalogue."""
