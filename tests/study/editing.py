"""A copy of an example study that a test edits as text."""

import shutil

import pytest

from explorer import InputError, load_study
from explorer.study.archive import digest
from tests.study_files import EXAMPLES


class Copy:
    def __init__(self, folder, example="tiny"):
        self.folder = shutil.copytree(EXAMPLES / example, folder)
        self.example = example

    def text(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def rows(self, name):
        return [line.split(",") for line in self.text(name).splitlines()]

    def write(self, name, content):
        """`content` is bytes, text or rows."""
        if isinstance(content, list):
            content = "".join(",".join(row) + "\n" for row in content)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def edit(self, name, old, new):
        assert old in self.text(name)
        return self.write(name, self.text(name).replace(old, new, 1))

    def append(self, name, text):
        return self.write(name, self.text(name) + text)

    def add_column(self, name, header, *cells):
        """The last of the cells fills the rest of the column."""
        first, *rows = self.rows(name)
        filled = [[*row, cells[min(index, len(cells) - 1)]] for index, row in enumerate(rows)]
        return self.write(name, [[*first, header], *filled])

    def load(self):
        return load_study(self.folder)

    def notices(self):
        return "\n".join(notice.en for notice in self.load().notices)

    def is_unchanged(self):
        return digest(self.load()) == digest(load_study(EXAMPLES / self.example))

    def faults(self):
        with pytest.raises(InputError) as caught:
            self.load()
        return caught.value.faults

    def fault(self):
        faults = self.faults()
        assert len(faults) == 1, faults
        return faults[0]
