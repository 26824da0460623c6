"""The frame's own weight in an RC draft, from the shares in docs/reference/drafts.md."""


def moved(area, length, floor, columns, girders, upper, base=1):
    """The kN that a column gains, with `area` of `floor` m² and `length` of `girders` m.

    `upper` and `base` count the levels of this outline.
    """
    of_columns, of_girders = 0.08 * (10 * upper + 14 * base), 0.18 * 10 * upper + 0.37 * 14 * base
    return of_columns * (floor / columns - area) + of_girders * (floor * length / girders - area)
