"""The build that is being tested, and commands that are not Moa."""

import re
import subprocess

from conftest import EXECUTABLE

BUILD = EXECUTABLE.parents[1]


def cached(name):
    text = (BUILD / "CMakeCache.txt").read_text(encoding="utf-8")
    return re.search(f"^{name}:[A-Z]+=(.*)", text, re.MULTILINE)[1]


def call(*words, code=0, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done
