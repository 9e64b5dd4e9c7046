"""Rasters and scans that other libraries write are read rightly, say what they leave out, or are refused."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from scipy.io import netcdf_file

STACK = np.random.default_rng(2).integers(1, 200, (11, 5, 7)).astype(np.uint8)
SHEET = STACK[0]
ACROSS = " --boundary xmin=1 --boundary xmax=0"


def geotiff(name, values, step=(10, 10), corner=(1000, 2000), keys=((1024, 1), (1025, 1)), more=()):
    directory = [1, 1, 0, len(keys)] + [word for key, value in keys for word in (key, 0, 1, value)]
    matrix = [step[0], 0, 0, corner[0], 0, -step[1], 0, corner[1], 0, 0, 0, 0, 0, 0, 0, 1]
    tifffile.imwrite(name, values, extratags=[(34264, "d", 16, matrix), (34735, "H", len(directory), directory), *more])


def test_a_geotiff_has_its_scale_and_no_data_and_direction(upscale):
    items = "".join(
        f'<Item name="{role.upper()}" sample="0" role="{role}">{v}</Item>'
        for role, v in [("scale", 0.5), ("offset", 3)]
    )
    geotiff(
        "k.tif",
        SHEET,
        more=[(42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>"), (42113, "s", 0, str(SHEET[1, 1]))],
    )
    assert_array_equal(upscale.read("k.tif")[0, 0], np.where(SHEET[1, 1] == SHEET, np.nan, SHEET / 2 + 3)[::-1])
    geotiff("k.tif", SHEET, step=(10, -10))
    assert_array_equal(upscale.read("k.tif")[0, 0], SHEET)


def test_a_raster_lies_where_its_file_says(upscale):
    ramp = "solve --boundary xmin=x --boundary xmax=x --medium "
    geotiff("k.tif", SHEET, keys=((1024, 1), (1025, 2)))  # its corner is the middle of a cell
    assert upscale.report(ramp + "k.tif")["u_min/1"] == pytest.approx(995)
    Image.fromarray(SHEET).save("k.png")
    Path("k.pgw").write_text("2\n0\n0\n-2\n101\n509\n")
    assert upscale.report(ramp + "k.png")["u_max/1"] == pytest.approx(114)
    SHEET.astype("<f4").tofile("k.flt")
    Path("k.hdr").write_text("ncols 7\nnrows 5\nxllcorner 40\nyllcorner 0\ncellsize 3\nbyteorder LSBFIRST\n")
    assert upscale.report(ramp + "k.flt")["u_max/1"] == pytest.approx(61)


def test_degrees_are_not_metres(upscale):
    geotiff("k.tif", np.ones((4, 4), np.float32), (0.001, 0.001), (10, 60.002), ((1024, 2), (1025, 1), (2048, 4326)))
    assert upscale.report("solve --medium k.tif" + ACROSS)["flux/xmin/1"] == pytest.approx(2, rel=1e-6)  # 1 / cos 60°


def test_a_load_lies_where_the_medium_lies(upscale):
    geotiff("k.tif", SHEET)
    geotiff("rain.tif", np.full((4, 4), 0.5, np.float32), (25, 25), (990, 2020))
    assert upscale.report("solve --medium k.tif --load rain.tif" + ACROSS)["sources/1"] == pytest.approx(0.5 * 70 * 50)
    geotiff("rain.tif", SHEET, corner=(5000, 2000))
    assert "does not cover" in upscale.run("solve --medium k.tif --load rain.tif" + ACROSS, 2)


def test_netcdf(upscale):
    with netcdf_file("k.nc", "w") as file:
        for axis, count in zip("yx", SHEET.shape, strict=True):
            file.createDimension(axis, count)
            places = file.createVariable(axis, "d", (axis,))
            places[:], places.axis, places.units = 5 + 10 * np.arange(count), axis.upper(), "m"
        file.createVariable("k", "d", ("y", "x"))[:] = SHEET
    assert_array_equal(upscale.read("k.nc")[0, 0], SHEET)


def test_stacks_have_their_layers_and_spacing(upscale):
    ones = np.ones_like(STACK)
    tifffile.imwrite(
        "j.tif", ones, imagej=True, resolution=(2, 2), metadata={"axes": "ZYX", "spacing": 3, "unit": "um"}
    )
    tifffile.imwrite(
        "o.ome.tif", ones, metadata={"axes": "ZYX", "PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 3}
    )
    for name in ("j.tif", "o.ome.tif"):
        assert upscale.report(f"solve --medium {name}" + ACROSS)["flux/xmin/1"] == pytest.approx(5 * 33 / 7)
    tifffile.imwrite("one_directory.tif", STACK, imagej=True, truncate=True, metadata={"axes": "ZYX"})
    assert_array_equal(upscale.read("one_directory.tif")[0], STACK[:, ::-1])
    for axes, cause in [("TYX", "time"), ("CYX", "channel")]:
        tifffile.imwrite("other.tif", STACK, imagej=True, metadata={"axes": axes})
        assert cause in upscale.run("inspect --medium other.tif", 2)


def test_slices_and_raw_bytes_and_metaimage_and_hdf5(upscale):
    Path("slices").mkdir()
    for number, layer in enumerate(STACK, 1):
        Image.fromarray(layer[::-1]).save(f"slices/s{number}.png")
    STACK.astype("<u2").tofile("k.raw")
    Path("k.mhd").write_text("NDims = 3\nDimSize = 7 5 11\nElementType = MET_USHORT\nElementDataFile = k.raw\n")
    with h5py.File("k.h5", "w") as file:
        file["scan/values"] = STACK
    for arguments in ("slices", "k.raw --grid 7,5,11", "k.mhd", "k.h5"):
        assert_array_equal(upscale.read(arguments)[0], STACK)
    Path("k.mhd").unlink()
    assert "bytes" in upscale.run("inspect --medium k.raw --grid 7,5,12", 2)


def test_labels_are_called_labels_and_vtk_is_named(upscale):
    np.save("k.npy", np.array([[0, 255, 255, 255]] * 2, np.uint8))
    assert "--map" in upscale.run("effective --medium k.npy")
    assert upscale.report("inspect --medium k.npy")["share/0"] == 0.25
    assert "2 values" in upscale.run("effective --medium k.npy --floor 1")
    Path("k.vtk").write_text("# vtk DataFile Version 3.0\nk\nASCII\n")
    assert "VTK" in upscale.run("inspect --medium k.vtk", 2)


def test_the_field_is_the_same_in_each_format(upscale):
    np.save("k.npy", STACK)
    lower = upscale.report("effective --medium k.npy --axes z --field f.npy --field f.vti --field f.png")["lower/zz"]
    field = np.load("f.npy")
    assert_allclose(field[0, 3].mean(axis=(1, 2)), -lower, rtol=1e-5)  # the same flow crosses each layer
    data = Path("f.vti").read_bytes().split(b"\n_", 1)[1]
    assert_array_equal(np.frombuffer(data, "<f4", STACK.size, 8), field[0, 0].ravel())
    assert Image.open("f.png").width > 400
