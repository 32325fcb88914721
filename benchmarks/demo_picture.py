#!/usr/bin/python3
"""Draw the README's picture from the folder that "fusionbridge demo" wrote: a side view of each map."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import mrcfile

MAPS = {"plain": "As RELION gives it", "em_only": "Corrected, EM only", "fused": "With the curve", "truth": "Truth"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demo", type=Path)
    parser.add_argument("picture", type=Path)
    a = parser.parse_args()
    figure, panels = plt.subplots(1, len(MAPS), figsize=(10, 2.85), layout="constrained")
    for panel, (name, title) in zip(panels, MAPS.items()):
        side = mrcfile.read(a.demo / f"{name}.mrc").sum(axis=1)
        panel.imshow(side, cmap="gray", vmin=0, origin="lower", interpolation="bicubic")
        panel.set(title=title, xticks=[], yticks=[])
    panels[0].set_ylabel("favoured view →")
    figure.savefig(a.picture, dpi=90)


if __name__ == "__main__":
    main()
