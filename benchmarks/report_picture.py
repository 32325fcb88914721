#!/usr/bin/python3
"""Take the README's picture: the top of the report that "fusionbridge demo" wrote, as Chromium shows it."""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

WIDTH, HEIGHT = 1100, 890


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("picture", type=Path)
    a = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [
                "chromium", "--headless", "--disable-background-networking", "--disable-component-update",
                "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--hide-scrollbars",
                "--virtual-time-budget=3000", f"--window-size={WIDTH},{2 * HEIGHT}", f"--user-data-dir={folder}",
                f"--screenshot={folder}/page.png", *(["--no-sandbox"] if os.geteuid() == 0 else []),
                a.report.resolve().as_uri(),
            ],
            check=True,
            capture_output=True,
        )
        Image.open(f"{folder}/page.png").crop((0, 0, WIDTH, HEIGHT)).save(a.picture, optimize=True)


if __name__ == "__main__":
    main()
