"""The manual's commands work as they are printed, and its links lead somewhere."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
INSTALLS = re.compile(r"^(sudo|tools/|pip |cmake )", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(page):
    """Those that install or build are left to the tests of the packages."""
    return [block for block in blocks(page, "sh") if not INSTALLS.search(block)]


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=name)
def test_a_pages_commands_succeed_in_order_without_a_warning(page, program, tmp_path):
    for folder in ("cases", "examples", "tests"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for block in blocks(page, "yaml"):
        if saved_as := re.match(r"# (\S+\.yaml)\n", block):
            (tmp_path / saved_as[1]).write_text(block)
    done = subprocess.run(
        ["bash", "-exc", "".join(commands(page))],
        cwd=tmp_path,
        env=os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    # An import lists what it substitutes as warnings.
    assert page.name == "import.md" or "warning:" not in done.stderr


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_a_pages_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"({name(page)})" not in readme] == []
