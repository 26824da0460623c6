"""Scale each numeric column of the examples by each factor: python -m tests.benchmarks.slips [EXAMPLE...]"""

import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

from tests.study.test_scaled_columns import FACTORS, examples_in, is_seen, numeric_columns, read, unseen_slips


def main(names):
    listed, counts = unseen_slips(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        copies = examples_in(Path(folder))
        for copy in (copies[name] for name in names or copies):
            usual = read(copy.folder).notices
            for key, factor in product(list(numeric_columns(copy)), FACTORS):
                if is_seen(copy, *key, factor, usual):
                    counts["seen"] += 1
                elif (*key, factor) in listed:
                    counts["unseen and listed"] += 1
                else:
                    counts["unseen and not listed"] += 1
                    print(copy.example, *key, factor, flush=True)
    print(dict(counts))
    return bool(counts["unseen and not listed"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
