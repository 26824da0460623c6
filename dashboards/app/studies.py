"""The app's studies: each a folder with a workbook, made from spans, a model, a workbook or an example."""

import itertools
import re
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import Any

from dashboards.app.folder import AppFolder, refusal, saved_at
from dashboards.page.sections import block_data, folded
from explorer.checking.advice import study_notices
from explorer.errors import InputError
from explorer.runs.writing import write_file
from explorer.starter.draft import Draft
from explorer.starter.estimates import Estimate
from explorer.starter.model_frame import frame_from_model
from explorer.starter.outlines import cut_frame
from explorer.starter.spans import frame_from_spans, parse_grid
from explorer.starter.typical import USES
from explorer.starter.workbook.book import study_book
from explorer.starter.workbook.guesses import Guesses, guesses_of
from explorer.study.archive import digest, holds_study, input_files
from explorer.study.model import STUDY_BOOK
from explorer.study.readers.settings_sheet import is_study_book
from explorer.study_reader import load_study
from explorer.wording.devices import catalogue_blocks, understood, variation_blocks

# In a wheel, or else in a clone.
EXAMPLES = [Path(__file__).parents[2] / name for name in ("menshin_examples", "studies")]


def _plain(name: str) -> str:
    if not 0 < len(name.strip()) <= 100 or ".." in name or not "".join(name.split()).isprintable():
        raise refusal("name", name)
    return " ".join(name.split())


@lru_cache(maxsize=8)
def _reading(path: Path, saved: frozenset[float]) -> dict[str, Any]:
    """`saved` is in the key so that each save is read once. Excel's temporary files are not in it."""
    try:
        study = load_study(path)
    except InputError as error:
        return {"faults": [vars(fault) for fault in error.faults]}
    devices = (*study.catalogue, *study.unpriced)
    entries = [understood(device, None, device not in study.unpriced) for device in devices]
    blocks = [block_data(block) for block in (*catalogue_blocks(entries), *variation_blocks(study, devices))]
    found = {"title": study.name, "hash": digest(study), "blocks": blocks, "weight": study.weight_kn}
    return found | folded(study_notices(study))


class Studies(AppFolder):
    def listed(self) -> dict[str, float]:
        """By name, when its workbook was saved. A study.toml has 0."""
        return {name: saved_at(self.root / name / STUDY_BOOK) for name in self.names(self.root, holds_study)}

    def path(self, study: str) -> Path:
        if study not in self.listed():
            raise refusal("missing", study)
        return self.inside(study, STUDY_BOOK).parent

    def reading(self, study: str) -> dict[str, Any]:
        """Its faults, or what was understood."""
        path = self.path(study)
        return _reading(path, frozenset(map(saved_at, path.rglob("[!~]*.*"))))

    def _add(self, title: str, book: bytes) -> dict[str, Any]:
        """The folder takes only the title's letters and digits, and a number."""
        stem = "_".join(re.findall(r"\w+", title))[:24] or "study"
        names = (f"{stem}-{number}" for number in itertools.count(1))
        study = next(name for name in names if not (self.root / name).exists())
        write_file(self.inside(study, STUDY_BOOK), book)
        return {"study": study}

    def _add_draft(self, title: str, estimate: Estimate) -> dict[str, Any]:
        draft = Draft(title, estimate)
        return self._add(title, study_book(draft.files(), guesses_of(estimate))) | {"notices": draft.notices}

    def plan(self, spans: str, omit: list[str], height_m: float) -> dict[str, Any]:
        """The grid lines of a draft. Raises if the bays that are left make no building."""
        cut_frame(frame_from_spans([spans], 1, height_m), omit, [])
        columns = parse_grid(spans).columns
        return {"x": sorted({own.x_m for own in columns}), "y": sorted({own.y_m for own in columns})}

    def draft(
        self, title: str, spans: str, omit: list[str], storeys: int, height_m: float, structure: str, use: str
    ) -> dict[str, Any]:
        frame = cut_frame(frame_from_spans([spans], storeys, height_m), omit, [])
        return self._add_draft(_plain(title), Estimate(frame, structure, use))

    def example(self, example: str) -> dict[str, Any]:
        source = next(filter(Path.is_dir, EXAMPLES)) / example
        return self._add(example, study_book(input_files(load_study(source)), Guesses({}, {})))

    def upload(self, content: bytes, name: str, use: str = "office", study: str = "") -> dict[str, Any]:
        """A model or a workbook. With `study`, a workbook to replace that study's, which is kept."""
        title = Path(_plain(name)).stem
        with tempfile.TemporaryDirectory(prefix="upload-", dir=self.own()) as scratch:
            path = Path(scratch, "upload")
            path.write_bytes(content)
            if not study and name.lower().endswith((".stb", ".xml")):
                frame = frame_from_model(path)
                return self._add_draft(title, Estimate(frame, frame.structure or USES[use].structure, use))
            if not is_study_book(path):
                raise refusal("not_a_study", name)
        if not study:
            return self._add(title, content)
        book = self.path(study) / STUDY_BOOK
        kept = (book.with_stem(f"earlier-{number}") for number in itertools.count(1))
        book.rename(next(path for path in kept if not path.exists()))
        write_file(book, content)
        return {"study": study}
