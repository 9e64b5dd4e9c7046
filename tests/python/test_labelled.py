"""Arrays that bring their axes, coordinates and marks."""

import metric_upscaling as mu
import numpy as np
import pytest
from numpy.testing import assert_allclose

K = np.exp(np.random.default_rng(4).normal(size=(4, 5, 6)))
MASK = K > 3
EXPECTED = mu.effective(np.ma.array(K, mask=MASK), (50, 25, 2)).lower


@pytest.fixture
def array():
    places = {"z": 2.0 * np.arange(4), "y": 25.0 * np.arange(5), "x": 50.0 * np.arange(6)}
    return pytest.importorskip("xarray").DataArray(np.where(MASK, np.nan, K), places, name="k")


def test_xarray_netcdf4_and_h5py_give_the_same(array):
    turned = array.isel(y=slice(None, None, -1)).transpose("x", "z", "y")
    result = mu.effective(turned)
    assert_allclose(result.lower, EXPECTED)
    assert result.shape == K.shape and "6 x 5 x 4 cells along x, y, z, each 50 x 25 x 2" in repr(result)
    assert mu.Grid(turned).to_xarray().identical(array)
    turned.to_netcdf("k.nc", encoding={"k": {"_FillValue": -1}})
    for library, opener in [("netCDF4", "Dataset"), ("h5py", "File")]:
        with getattr(pytest.importorskip(library), opener)("k.nc") as file:
            assert_allclose(mu.effective(file["k"]).lower, EXPECTED)


def test_layers_orders_widths_and_samples():
    layers = [np.ma.array(k, mask=mask) for k, mask in zip(K, MASK, strict=True)]
    assert_allclose(mu.effective(layers, (50, 25, 2)).lower, EXPECTED)
    assert_allclose(mu.effective(np.ma.array(K, mask=MASK).T, (50, 25, 2), order="xyz").lower, EXPECTED)
    assert mu.effective([[1, 100]] * 2, ([1, 99], 2)).lower[0, 0] == pytest.approx(100 / 1.99)
    assert_allclose(mu.Grid(K, crop={"y": (2, 3)}).values[0], K[:, 1:3])
    assert mu.effective(np.ones((3, 9, 9)), core="z").lower[2, 2] == pytest.approx(1)
    with pytest.raises(ValueError, match="3 widths along x"):
        mu.Grid(K, ([1, 2, 3], 1, 1))


def test_doubtful_shapes_are_named():
    with pytest.warns(mu.UpscalingWarning, match="kx, ky and kz"):
        mu.Grid([MASK, ~MASK, MASK])
    with pytest.warns(mu.UpscalingWarning, match="RGB"):
        mu.Grid(np.ones((9, 9, 3), "u1"))


def test_results_go_back_to_xarray(array):
    blocks = mu.effective(array, blocks=(2, 1, 2)).to_xarray()
    assert blocks.lower.dims == ("z", "y", "x", "row", "column") and blocks.x.values.tolist() == [50, 200]
    fields = mu.effective(array[0], axes="x", fields=True, refine=1).to_xarray()
    mean_flux = fields.flux_x.sel(along="x").mean()
    assert float(mean_flux) == pytest.approx(-float(fields.lower.sel(row="x", column="x")), rel=1e-5)
    solution = mu.Darcy(array.fillna(1), {"xmin": 1, "xmax": 0}).solve().to_xarray()
    assert (solution.u.sel(x_corner=-25) == 1).all() and solution.flux.shape == (4, 5, 6, 3)
    assert mu.coarsen(array, (2, 1, 2)).to_xarray().pore_volume.shape == (2, 1, 2)


def test_the_fields_are_drawn_when_they_were_kept():
    pytest.importorskip("matplotlib")
    assert mu.effective(K, fields=True).plot(along="z").get_title().startswith("Flow along z")
