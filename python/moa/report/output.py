"""A report's directory. Nothing in it but an earlier report's own files is ever removed."""

import itertools
import json
import re
import sys
import unicodedata
from collections.abc import Collection
from pathlib import Path

from ..errors import InputError
from ..reader import read_json

MANIFEST = "report.json"
PAGE = "report.html"


def file_stem(title: str, taken: Collection[str] = ()) -> str:
    """ASCII letters, digits and dashes, which every shell and LaTeX take as they are."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9]+", "-", letters)[:100].strip("-") or "run"
    choices = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    return next(choice for choice in choices if choice not in taken)


def refuse_if_used(out: Path, overwrite: bool) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: this is a file, but --out must name a directory")
    if not overwrite and out.exists() and any(out.iterdir()):
        raise InputError(
            f"{out}: the directory is not empty. Choose another --out, or add --overwrite to "
            "replace the files of an earlier report in it"
        )


class Output:
    def __init__(self, out: Path | None) -> None:
        self.directory = out or self._new_directory()
        self.directory.mkdir(parents=True, exist_ok=True)
        self.files: list[str] = []
        earlier = read_json(self.directory / MANIFEST) or {}
        if "report_files" in earlier:
            for file in list(self.directory.iterdir()):
                if file.name in [*earlier["report_files"], MANIFEST] and file.is_file():
                    file.unlink()
        self._keep_aside(self.directory / MANIFEST)

    @staticmethod
    def _new_directory() -> Path:
        number = 1
        while True:
            try:
                (directory := Path("results", f"report-{number}")).mkdir(parents=True)
                return directory
            except FileExistsError:
                number += 1

    @staticmethod
    def _keep_aside(file: Path) -> None:
        kept = file
        while kept.is_symlink() or kept.exists():
            kept = kept.with_name(kept.name + ".kept")
        if kept != file:
            file.rename(kept)
            print(f"moa: {file} is no part of a report, so it is kept as {kept}", file=sys.stderr)

    def write(self, name: str, content: bytes) -> None:
        """The list is written first, so that an interrupted report can be overwritten."""
        self._keep_aside(self.directory / name)
        self.files.append(name)
        manifest = json.dumps({"format": 1, "report_files": self.files}, indent=2)
        (self.directory / MANIFEST).write_text(manifest + "\n", encoding="utf-8")
        (self.directory / name).write_bytes(content)
