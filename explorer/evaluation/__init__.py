"""Device tables, the response of the layer, and the list of criteria."""
