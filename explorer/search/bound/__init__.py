"""The lower bound: boxes of layouts, their linear programmes, and where to split them."""
