"""One rock, written by the libraries that users write with, is read back as that rock."""

import fcntl
import zlib
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import tifffile
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

K = np.random.default_rng(5).integers(1, 200, (5, 6, 7)).astype(np.float32)
HOLES = np.where(K % 9 == 0, np.nan, K)
SIZES = "each 50 x 25 x 2"
PLACES = {"z": 1 + 2.0 * np.arange(5), "y": 25.0 * np.arange(6), "x": 50.0 * np.arange(7)}


def assert_reads(upscale, arguments, values=K, said=""):
    text = upscale.run("inspect -o out.npy --medium " + arguments)
    assert_allclose(np.load("out.npy")[0], values, rtol=1e-6)
    assert said in text
    assert ("warning" in text) == said.startswith("warning")


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT"])
def test_xarray(upscale, form):
    turned = xr.DataArray(HOLES, PLACES, name="k").isel(y=slice(None, None, -1), z=slice(None, None, -1))
    packing = {"k": {"dtype": "i2", "scale_factor": 0.5, "add_offset": 7, "_FillValue": -99}}
    turned.expand_dims(time=[3]).transpose("x", "time", "z", "y").to_netcdf("k.nc", format=form, encoding=packing)
    assert_reads(upscale, "k.nc", HOLES, SIZES)
    whole = Path("k.nc").read_bytes()
    Path("cut.nc").write_bytes(whole[:-8])
    assert "cut short" in upscale.run("inspect --medium cut.nc", 2)
    if form == "NETCDF4":
        Path("k.h5").write_bytes(whole)
        assert_reads(upscale, "k.h5", HOLES, SIZES)


def test_netcdf4_with_groups_and_unwritten_values_and_a_long_header(upscale):
    for form, group in [("NETCDF4", "rock"), ("NETCDF3_CLASSIC", "")]:
        with netCDF4.Dataset("k.nc", "w", format=form) as file:
            file.history = "." * 4100
            for name, count in zip(("layer", "northing", "easting"), K.shape, strict=True):
                file.createDimension(name, count)
            variable = (file.createGroup(group) if group else file).createVariable("k", "f4", list(file.dimensions))
            variable[:4] = K[:4]
        assert_reads(upscale, "k.nc", np.where(np.arange(5)[:, None, None] < 4, K, np.nan))
    Path("k.nc").write_bytes(Path("k.nc").read_bytes()[:-4])
    assert "cut short" in upscale.run("inspect --medium k.nc", 2)


def test_h5py_with_scales_marks_and_a_lock(upscale):
    with h5py.File("k.h5", "w") as file:
        stored = file.create_dataset("k", data=np.nan_to_num(HOLES, nan=-1).T, fillvalue=-1)
        for axis, name in zip(stored.dims, "xyz", strict=True):
            file[name] = PLACES[name] * (1000 if name == "z" else 1)
            file[name].attrs["units"] = "mm" if name == "z" else np.bytes_("m")
            file[name].make_scale()
            axis.attach_scale(file[name])
    assert_reads(upscale, "k.h5", HOLES, SIZES)
    with open("k.h5") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert_reads(upscale, "k.h5", HOLES, "warning: k.h5: another program holds it open")


def test_tifffile(upscale):
    upright = K[:, ::-1]
    tifffile.imwrite("k.tif", upright.T.copy(), photometric="minisblack", metadata={"axes": "XYZ"})
    assert_reads(upscale, "k.tif")
    sizes = {"PhysicalSizeX": 50, "PhysicalSizeY": 25, "PhysicalSizeZ": 2000, "PhysicalSizeZUnit": "nm"}
    tifffile.imwrite("k.ome.tif", upright, metadata={"axes": "ZYX", **sizes})
    assert_reads(upscale, "k.ome.tif", said=SIZES)
    tifffile.imwrite("k.tif", upright, imagej=True, resolution=(0.02, 0.04), metadata={"spacing": 2, "unit": "um"})
    assert "channels" in upscale.run("inspect --medium k.tif", 2)
    assert_reads(upscale, "k.tif --order zyx", said=SIZES)
    tifffile.imwrite("k.tif", upright[:3], photometric="rgb", planarconfig="separate")
    assert_reads(upscale, "k.tif --order zyx", K[:3])
    marked = np.nan_to_num(HOLES, nan=9999)[:, ::-1]
    tifffile.imwrite("k.tif", marked, extratags=[(42113, "s", 0, "9999")])
    assert_reads(upscale, "k.tif", HOLES)
    Path("slices").mkdir()
    for number, layer in enumerate(marked):
        mark = -number - 1
        tifffile.imwrite(
            f"slices/{number}.tif", np.where(layer == 9999, mark, layer), extratags=[(42113, "s", 0, str(mark))]
        )
    assert_reads(upscale, "slices", HOLES)


@pytest.mark.parametrize(
    ("unit", "sizes", "said"), [("inch", "no cell size", "print"), ("um", "0.01 x 0.01 x 1 ", "ImageJ")]
)
def test_sizes_that_imagej_does_not_give(upscale, unit, sizes, said):
    tifffile.imwrite("k.tif", K, imagej=True, resolution=(100, 100), metadata={"axes": "ZYX", "unit": unit})
    text = upscale.run("inspect --medium k.tif")
    assert sizes in text and said in text
    assert "warning" not in upscale.run("inspect --medium k.tif --cell-size 2")


def test_numpy_matlab_raw_and_metaimage(upscale):
    np.save("k.npy", K.transpose(2, 0, 1))
    assert_reads(upscale, "k.npy --order xzy")
    savemat("k.mat", {"k": K.T})
    assert_reads(upscale, "k.mat --order xyz")
    Path("k.bin").write_bytes(b"head" + K.T.astype(">i2").tobytes())
    assert_reads(upscale, "k.bin --grid 7,6,5 --dtype >i2 --header-bytes 4 --order xyz")
    assert "cut short" in upscale.run("inspect --medium k.bin --grid 7,6,5 --dtype >i2 --header-bytes 6", 2)
    Path("k.raw").write_bytes(b"12 45\n")
    assert_array_equal(upscale.read("k.raw --grid 3,2")[0, 0], [[49, 50, 32], [52, 53, 10]])
    header = (
        "NDims: 3\nDimSize: 6 7 5\nElementSpacing: 25 50 2\nTransformMatrix: 0 -1 0 1 0 0 0 0 1\nCompressedData: T\n"
    )
    stored = K[:, ::-1].transpose(0, 2, 1).astype("<f4").tobytes()
    Path("k.mha").write_bytes(
        f"{header}ElementType: MET_FLOAT\nElementDataFile: LOCAL\n".encode() + zlib.compress(stored)
    )
    assert_reads(upscale, "k.mha", said=SIZES)


@pytest.mark.parametrize("mark", [1e30, 9.96921e36])
def test_a_fill_value_that_nothing_declares_is_named(upscale, mark):
    np.save("k.npy", np.nan_to_num(HOLES, nan=mark))
    advice = upscale.run("inspect --medium k.npy").split("fill value")[1].split("--inactive ")[1].split()[0]
    assert_reads(upscale, "k.npy --inactive " + advice, HOLES)


def test_a_crop_and_a_core_have_the_figures_of_the_sample(upscale):
    np.save("k.npy", K)
    assert_reads(upscale, "k.npy --crop x=2:4,z=3:5", K[2:, :, 1:4])
    assert "within the cells 1 to 7" in upscale.run("inspect --medium k.npy --crop x=2:8", 2)
    pores = np.ones((4, 20, 24), "u1")  # the air round the core has the label of its pores
    pores[:, 4:16, 8:16] = 0
    np.save("core.npy", pores)
    found = upscale.report("effective --medium core.npy --core z")
    y, x = np.mgrid[:20, :24] + 0.5
    porosity = pores[0][np.hypot(x - 12, y - 10) <= 10].mean()
    for key in ("conducting_fraction", "share/1", "lower/zz", "connected_fraction/zz"):
        assert found[key] == pytest.approx(porosity)
    assert found["tortuosity/zz"] == pytest.approx(1)
    assert "its own axis z" in upscale.run("effective --medium core.npy --core z --axes x", 2)


def test_the_tortuosity_has_its_bracket(upscale):
    np.save("k.npy", K > 60)
    found = upscale.report("effective --medium k.npy")
    assert found["tortuosity_lower/xx"] < found["tortuosity/xx"] < found["tortuosity_upper/xx"]
    assert found["taufactor/xx"] == pytest.approx((K > 60).mean() / found["lower/xx"])


def test_modflow_has_its_own_rules(upscale):
    Path("k.txt").write_text("INTERNAL FACTOR 0\n1 2\n3 4\n")
    assert upscale.read("k.txt")[0].ravel().tolist() == [1, 2, 3, 4]
    Path("k.txt").write_text("INTERNAL 1.0 (1P2E10.2)\n  1.00E+001.0000E+02\n      30.0  4.00E+00\n")
    assert upscale.read("k.txt --grid 2,2")[0].ravel().tolist() == [1, 100, 3, 4]
