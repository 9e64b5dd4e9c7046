"""The tortuosity of a generated scan against its size. A sample is large enough once that has settled."""

import metric_upscaling as mu
import numpy as np
from scipy.ndimage import gaussian_filter

noise = gaussian_filter(np.random.default_rng(1).normal(size=(96, 96, 96)), sigma=2)
pores = noise > np.quantile(noise, 0.6)  # 40% of the voxels conduct

print("side  porosity  tortuosity  its bounds")
for side in (16, 32, 64, 96):
    K = mu.effective(pores[:side, :side, :side], axes="x")
    low, high = K.conducting_fraction / K.upper[0, 0], K.conducting_fraction / K.lower[0, 0]
    print(f"{side:4}  {K.conducting_fraction:8.3f}  {K.tortuosity[0]:10.2f}  {low:.2f} to {high:.2f}")
