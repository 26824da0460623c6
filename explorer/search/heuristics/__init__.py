"""The primal heuristics: whole layouts from fractional ones, and better ones from those."""
