"""The main job from Python.

    python fuse_files.py run_data.star curve.dat fused
"""

import sys

import fusionbridge as fb

particles, curve, out = sys.argv[1:]
try:
    result = fb.fuse(particles, saxs=curve, out=out)
except fb.CurveMismatchError as error:
    # The maps without the curve, and the report, were made all the same.
    print(error)
    result = error.result

print(result.summary)
print(f"The map has the shape {result.map.shape} and {result.pixel_size} Å voxels.")
