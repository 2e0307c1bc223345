"""Checks that each link in the project's Markdown leads to a file, and to a heading of it."""

import re
import sys
from pathlib import Path

from pages import ROOT, links, prose

PAGES = ["*.md", "docs/**/*.md", "crates/*/README.md", "crates/*/train/README.md"]


def anchors(page: Path) -> set[str]:
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def main() -> None:
    broken = [
        f"{page.relative_to(ROOT)}: nothing is at {file.name}#{anchor}"
        for pattern in PAGES
        for page in ROOT.glob(pattern)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    if broken:
        sys.exit("\n".join(broken))


if __name__ == "__main__":
    main()
