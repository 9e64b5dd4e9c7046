"""A coarse model of a generated reservoir with three wells, and how wrong it is."""

import tempfile
from pathlib import Path

import metric_upscaling as mu
import numpy as np
from scipy.ndimage import gaussian_filter

noise = gaussian_filter(np.random.default_rng(1).normal(size=(6, 40, 30)), sigma=(0.5, 4, 1))
rock = mu.Grid(100 * np.exp(2 * noise / noise.std()), spacing=(50, 50, 3))  # in mD and metres

wells = {"INJ": (15, 20), "P1": (2, 2), "P2": mu.Well(29, 39, top=1, bottom=4, skin=2)}
model = mu.coarsen(rock, blocks=(6, 8), cuts={"z": [2, 4]}, wells=wells)
print(model)

with tempfile.TemporaryDirectory() as folder:
    model.write(folder)
    print(Path(folder, "wells.inc").read_text())
