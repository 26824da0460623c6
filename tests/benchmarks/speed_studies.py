"""A study ten times the hospital, for the benchmarks.

python -m tests.benchmarks.speed_studies FOLDER
"""

import sys

from tests.study_files import EXAMPLES, StudyFiles

ACROSS, DEEP = 5, 2
GAP_M = 6.0


def write_ten_hospitals(folder):
    """1,200 supports and 240 slots: the hospital, five wide and two deep, on one slab. Returns the folder."""
    files = StudyFiles.read(EXAMPLES / "hospital")
    files.settings["name"] = "ten-hospitals"
    building, copies = files.settings["building"], ACROSS * DEEP
    step_x, step_y = building["size_x_m"] + GAP_M, building["size_y_m"] + GAP_M
    for table in (files.supports, files.slots):
        table[:] = [
            row
            | {
                "name": f"{row['name']}-{copy}",
                "x_m": round(row["x_m"] + copy % ACROSS * step_x, 3),
                "y_m": round(row["y_m"] + copy // ACROSS * step_y, 3),
            }
            for copy in range(copies)
            for row in table
        ]
    for storey in files.storeys:
        storey |= {key: copies * storey[key] for key in ("weight_kn", "stiffness_x_kn_m", "stiffness_y_kn_m")}
    building |= {key: copies * building[key] for key in ("base_weight_kn", "footprint_m2")}
    building |= {"size_x_m": ACROSS * step_x - GAP_M, "size_y_m": DEEP * step_y - GAP_M}
    return files.write(folder)


if __name__ == "__main__":
    print(write_ten_hospitals(sys.argv[1]))
