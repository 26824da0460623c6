"""Small ST-Bridge models, in the spelling of either version."""

from itertools import pairwise, product

# An L: the bay at the north-east corner is missing. The top storey covers only the south-west bay.
X, Y = (0, 6000, 14000), (0, 5000, 10000)
L_SHAPE = [place for place in product(X, Y) if place != (14000, 10000)]
LEVELS = (("1FL", 0, "GENERAL"), ("2FL", 4000, "GENERAL"), ("RFL", 7500, "ROOF"))


def model_text(version=2, levels=LEVELS, places=None, names=("X1", "X2", "X3", "Y1", "Y2", "Y3")):
    """`places` has the column positions of each storey."""
    places = places or [L_SHAPE, list(product(X[:2], Y[:2]))]
    nodes, columns, girders = {}, [], []
    end = "idNode_" if version == 1 else "id_node_"

    def node(place, z):
        return nodes.setdefault((*place, z), len(nodes) + 1)

    def frame_level(standing, z):
        for a, b in product(standing, standing):
            if (a[1] == b[1] and (a[0], b[0]) in pairwise(X)) or (
                a[0] == b[0] and (a[1], b[1]) in pairwise(Y)
            ):
                girders.append(
                    f'<StbGirder id="{len(girders)}" {end}start="{node(a, z)}" {end}end="{node(b, z)}"/>'
                )

    heights = [z for _, z, kind in levels if kind != "DEPENDENCE"]
    frame_level(places[0], heights[0])
    for standing, (bottom, top) in zip(places, pairwise(heights), strict=True):
        frame_level(standing, top)
        for place in standing:
            ends = f'{end}bottom="{node(place, bottom)}" {end}top="{node(place, top)}"'
            columns.append(f'<StbColumn id="{len(columns) + 1}" {ends} kind_structure="S"/>')

    axes = ""
    for letter, angle, distances, own in (("X", 270, X, names[:3]), ("Y", 0, Y, names[3:]))[::-1]:
        tag = f"Stb{letter}_Axis" if version == 1 else "StbParallelAxis"
        lines = "".join(f'<{tag} name="{n}" distance="{d}"/>' for n, d in zip(own, distances, strict=False))
        axes += (
            lines
            if version == 1
            else f'<StbParallelAxes X="0" Y="0" angle="{angle}">{lines}</StbParallelAxes>'
        )
    keys = "xyz" if version == 1 else "XYZ"
    points = (" ".join(f'{key}="{at}"' for key, at in zip(keys, place, strict=True)) for place in nodes)
    root = 'version="1.4.00"' if version == 1 else 'version="2.0.2" xmlns="urn:st-bridge"'
    return "\n".join(
        [
            f'<?xml version="1.0" encoding="utf-8"?>\n<ST_BRIDGE {root}><StbModel><StbNodes>',
            *(f'<StbNode id="{number}" {point}/>' for number, point in enumerate(points, 1)),
            f"</StbNodes><StbAxes>{axes}</StbAxes><StbStories>",
            *(f'<StbStory name="{name}" height="{z}" kind="{kind}"/>' for name, z, kind in levels[::-1]),
            "</StbStories><StbMembers><StbColumns>",
            *columns,
            "</StbColumns><StbGirders>",
            *girders,
            "</StbGirders></StbMembers></StbModel></ST_BRIDGE>",
        ]
    )
