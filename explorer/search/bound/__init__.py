"""What proves: boxes, their rows, and the tree that cuts them."""
