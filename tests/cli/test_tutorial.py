"""The tutorial works as it is written, and shows what its reader gets."""

import re
import shlex
from pathlib import Path

import pytest

NUMBER = r"([-+]?\d+\.\d+)(?:\(\d+\))?"


def test_the_commands_give_what_the_page_shows(moa):
    page = (moa.root / "docs/tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL)
    output = ""
    for language, text in blocks:
        if language == "json":
            Path("cell.json").write_text(text)
        for line in text.splitlines() if language == "sh" else []:
            command, _, target = line.partition(" > ")
            printed = moa(*shlex.split(command, comments=True)[1:]).stdout
            output += printed
            if target:
                Path(target).write_text(printed)

    [shown] = [text for language, text in blocks if language == "text"]
    # The last digits depend on the instruction set.
    parts = re.split(NUMBER, " ".join(shown.split()))
    found = re.search(NUMBER.join(map(re.escape, parts[::2])), " ".join(output.split()))
    assert found, output
    assert list(map(float, found.groups())) == pytest.approx(
        list(map(float, parts[1::2])), rel=0.02, abs=0.002
    )
    assert "Seeds in the base" in output, "the study of convergence did not run"
    assert "\\toprule" in Path("table.tex").read_text()
    assert "Cell A" in Path("figures/report.html").read_text(encoding="utf-8")


def test_links_of_the_manual_lead_somewhere(moa):
    def anchors(path):
        titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    pages = [moa.root / "README.md", *(moa.root / "docs").glob("*.md")]
    readme = pages[0].read_text(encoding="utf-8")
    assert [page.name for page in pages[1:] if f"(docs/{page.name})" not in readme] == []
    for page in pages:
        for link in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {link}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {link}"
