"""The manual holds together: its links lead somewhere, and it names the version that is built."""

import re

import pytest

import fusionbridge as fb
from support import REPOSITORY

PAGES = sorted([*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/*.md")])


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    assert [(file, at) for file, at in links(page) if not file.exists() or at and at not in anchors(file)] == []


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in REPOSITORY.glob("docs/*.md")} <= dict(links(REPOSITORY / "README.md")).keys()


def test_the_citation_and_the_changelog_are_of_this_version():
    assert f"\nversion: {fb.__version__}\n" in (REPOSITORY / "CITATION.cff").read_text()
    assert re.search(r"(?m)^## (.*)", (REPOSITORY / "CHANGELOG.md").read_text())[1] == fb.__version__
