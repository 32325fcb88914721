"""Arrays in and out through pythonnet, with no file, no server and no copy of the images.

    python in_process.py
"""

import numpy as np

import fusionbridge as fb

count, box, pixel_size, sigma = 300, 32, 3.0, 9.0
random = np.random.default_rng(0)

# A Gaussian ball looks the same from every side. Here it is seen only from within 20° of one axis.
axis = (np.arange(box) - box // 2) * pixel_size
profile = np.exp(-axis ** 2 / (2 * sigma ** 2))
images = (np.outer(profile, profile) + random.normal(0, 0.1, (count, box, box))).astype(np.float32)
angles = random.uniform([-180, 0, -180], [180, 20, 180], (count, 3))
q = np.linspace(0.01, 0.25, 120)
intensity = np.exp(-(q * sigma) ** 2)

particles = fb.Particles.from_arrays(images, angles, pixel_size=pixel_size)
result = fb.fuse(particles, saxs=(q, intensity, 0.01 * intensity + 1e-4), saxs_unit="A", backend="pythonnet")

truth = np.einsum("z,y,x->zyx", profile, profile, profile)
for name, volume in [("plain", result.plain), ("corrected", result.map)]:
    print(f"{name}: correlation with the ball {np.corrcoef(volume.ravel(), truth.ravel())[0, 1]:.3f}")
