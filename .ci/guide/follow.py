"""Follows the tutorial and each how-to word for word, in a folder outside the checkout.

- A block of `sh` is run, and may print no warning.
- A block of `text` holds lines that the last command printed. `...` stands for the rest of one.
- Code that starts with a comment such as `// src/main.rs` is saved under that name.
- Any other code must stand in an example that the page links to.
- Each file in docs/pictures must be one that the commands drew.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pages import ROOT, blocks, links

TUTORIAL = ROOT / "docs/tutorial.md"
PICTURES = ROOT / "docs/pictures"
# A number that is no part of a name such as A3 or C#4.
NUMBER = re.compile(r"(?<![\w#])[-+]?\d+(?:\.\d+)?(?:e-\d+)?")


def build_settings(script: str) -> dict[str, str]:
    """These only save time: installs reuse the builds of other checks, and examples are short."""
    if "cargo install" in script:
        return {"CARGO_TARGET_DIR": str(ROOT / "target")}
    if "pip install" in script:
        return {"CARGO_TARGET_DIR": str(ROOT / "target/hosts")}
    return {"CARGO_TARGET_DIR": str(ROOT / "target/guide"), "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0"}


def run(script: str, folder: Path, installed: Path) -> tuple[str, Path]:
    """Gives what the script printed, and the folder that it ended in."""
    print(script, flush=True)
    path = f"{installed / 'bin'}{os.pathsep}{os.environ['PATH']}"
    changes = {"CARGO_INSTALL_ROOT": str(installed), "PATH": path, **build_settings(script)}
    # Cargo's own warnings, as of a slow network, are no fault of the guide.
    changes["CARGO_TERM_QUIET"] = "true"
    done = subprocess.run(
        ["bash", "-ec", f"exec 2>&1\n{script}\necho; pwd"],
        cwd=folder,
        env=os.environ | changes,
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    if done.returncode or re.search(r"^warning:|UserWarning", done.stdout, re.MULTILINE):
        sys.exit(f"that failed, or gave a warning:\n{done.stdout}")
    return done.stdout, Path(done.stdout.splitlines()[-1])


def is_near(shown: str, printed: str) -> bool:
    """A count must be exact. Other numbers differ a little, as processors round differently."""
    digits, _, exponent = shown.partition("e")
    decimals = len(digits.partition(".")[2])
    last_place = 10.0 ** (int(exponent or 0) - decimals)
    margin = max(2.5 * last_place, 0.01 * abs(float(shown))) if decimals else 0
    return abs(float(shown) - float(printed)) <= margin


def is_line(shown: str, printed: str) -> bool:
    words, found = shown.split(), printed.split()
    if words[-1] == "...":
        words, found = words[:-1], found[: len(words) - 1]
    shown, printed = " ".join(words), " ".join(found)
    return NUMBER.sub("0", shown) == NUMBER.sub("0", printed) and all(
        map(is_near, NUMBER.findall(shown), NUMBER.findall(printed))
    )


def examples(page: Path) -> str:
    """The code of the examples that a page links to, with no layout."""
    paths = [path for path, _ in links(page) if "examples" in path.parts]
    files = [file for path in paths for file in (path.iterdir() if path.is_dir() else [path])]
    return " ".join(word for file in files for word in file.read_text(encoding="utf-8").split())


def follow(page: Path, folder: Path, installed: Path) -> None:
    printed = ""
    # The tutorial's first block is the set-up, which has been run.
    for block in blocks(page)[page == TUTORIAL :]:
        if block.language == "sh":
            printed, folder = run(block.text, folder, installed)
        elif block.language == "text":
            for shown in block.text.splitlines():
                if not any(is_line(shown, line) for line in printed.splitlines()):
                    sys.exit(f"{page.name} shows\n{shown}\nbut the output was\n{printed}")
        elif name := re.match(r"// (src/\w+\.rs)\n", block.text):
            (folder / name[1]).write_text(block.text, encoding="utf-8")
        elif " ".join(block.text.split()) not in examples(page):
            sys.exit(f"{page.name} quotes code that its examples lack:\n{block.text}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--redraw", action="store_true", help="also replace docs/pictures")
    redraws = parser.parse_args().redraw
    with tempfile.TemporaryDirectory() as temporary:
        outside = Path(temporary)
        start, installed = outside / "start", outside / "installed"
        start.mkdir()
        (start / "timbre").symlink_to(ROOT)
        run(blocks(TUTORIAL)[0].text, start, installed)
        # Each page must work with nothing but the set-up. All work at one path, or cargo would
        # build the libraries again for each.
        for page in [TUTORIAL, *sorted(ROOT.glob("docs/how-to/*.md"))]:
            folder = shutil.copytree(start, outside / "reader", symlinks=True)
            follow(page, folder, installed)
            folder.rename(outside / page.stem)

        files = [*start.glob("timbre-demo/*.png"), *outside.glob("*/*.png")]
        drawn = {file.name: file for file in files}
        for picture in PICTURES.iterdir():
            if picture.name not in drawn:
                sys.exit(f"no command of the guide draws {picture.name}")
            if redraws:
                shutil.copyfile(drawn[picture.name], picture)


if __name__ == "__main__":
    main()
