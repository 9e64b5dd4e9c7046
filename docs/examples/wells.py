"""Wells on a generated reservoir: compress once, and then try any rates."""

import metric_upscaling as mu
import numpy as np
from scipy.ndimage import gaussian_filter

noise = gaussian_filter(np.random.default_rng(1).normal(size=(220, 60)), sigma=(6, 2))
layer = 100 * np.exp(2 * noise / noise.std())  # the permeability, by row and column

flow = mu.Darcy(mu.Grid(layer, spacing=(20, 10)), boundary={"ymin": 1, "ymax": 0})
injector, producer = (610, 1105), (210, 505)
model = flow.reduce(wells=[injector, producer], tolerance=0.01)
print(model)

rates = {injector: 55, producer: -30}
answer = model.solve(rates, load=1e-5)  # the load is a source per unit of area
print(answer)
print(f"The true error is {answer.error_against(flow.solve(rates, load=1e-5)):.2%}.")
