import gc
import tracemalloc
import warnings

import metric_upscaling as mu
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

PORES = np.random.default_rng(3).random((6, 7, 8)) < 0.7


def test_a_laminate_has_its_two_means_and_nan_where_nothing_was_asked():
    image = np.zeros((2, 3, 4), np.uint8)
    image[..., :1] = 255
    K = mu.effective(image, spacing=(1, 1, 2), map={(0, 9): 1, "else": 3}, axes="xy")
    for tensor in (K.lower, K.estimate, K.upper):
        assert_allclose(tensor, [[1.2, 0, np.nan], [0, 1.5, np.nan], [np.nan] * 3], rtol=1e-9)
    assert K.label_shares == {0: 0.75, 255: 0.25}
    assert "1.2" in repr(K) and "<table>" in K._repr_html_()


@pytest.mark.parametrize("dtype", [bool, "i1", ">u2", "i8", "f2", "f4", ">f8", np.longdouble])
def test_any_type_and_layout_gives_the_same(dtype):
    expected = mu.effective(PORES.astype(float)).lower
    plain = PORES.astype(dtype)
    read_only = plain.copy()
    read_only.flags.writeable = False
    for image in (plain, np.asfortranarray(plain), plain.repeat(2, 2)[..., ::2], plain[::-1].copy()[::-1], read_only):
        assert_array_equal(mu.effective(image).lower, expected)


def test_masked_entries_are_inactive():
    masked = np.ma.masked_array(np.where(PORES, 1, -5), ~PORES)
    assert_array_equal(mu.effective(masked).upper, mu.effective(PORES).upper)
    assert_array_equal(np.isnan(mu.Grid(masked).values[0]), ~PORES)


def test_a_grid_copies_nothing_and_keeps_its_array_alive():
    image = np.ones((100, 100, 100), np.uint8)
    tracemalloc.start()
    grid = mu.Grid(image)
    assert tracemalloc.get_traced_memory()[1] < image.nbytes / 10
    tracemalloc.stop()
    image[0, 0, 0] = 9
    del image
    gc.collect()
    assert grid.values[0, 0, 0, 0] == 9


def test_blocks_and_files_are_those_of_the_command_line(upscale):
    np.save("k.npy", np.random.default_rng(4).lognormal(size=(3, 4, 6, 6)))
    K = mu.effective(mu.read_grid("k.npy", spacing=(20, 10, 2)), blocks=(3, 2, 1))
    assert K.lower.shape == (1, 2, 3, 3, 3)
    K.write("ours.grdecl")
    upscale.run("effective --medium k.npy --cell-size 20,10,2 --blocks 3,2,1 -o theirs.grdecl")
    with open("ours.grdecl") as ours, open("theirs.grdecl") as theirs:
        assert ours.read() == theirs.read()


def test_fields_outlive_their_result():
    potential = mu.effective(np.ones((2, 3, 4)), axes="x", fields=True).potential["x"]
    gc.collect()
    assert_allclose(potential[1, 2], [0.5, 1.5, 2.5, 3.5], rtol=1e-6)


@pytest.mark.parametrize(
    ("image", "options", "cause"),
    [
        (np.ones(5), {}, "shape"),
        (np.ones((0, 3)), {}, "empty"),
        (np.ones((2, 2), complex), {}, "real"),
        ([[1, 2], [3]], {}, "medium"),
        (-np.ones((2, 2)), {}, "transform"),
        (np.full((2, 2), np.nan), {}, "inactive"),
        (PORES, {"spacing": (1, 2)}, "spacing="),
        (PORES, {"map": {0: 1}}, "map"),
        (PORES, {"axes": "w"}, "axes"),
        (PORES, {"conditions": "open"}, "periodic"),
        (PORES, {"blocks": (99, 1, 1)}, "blocks"),
        (PORES, {"refine": -1}, "refine"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_terms(image, options, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        mu.effective(image, **options)
    assert "--" not in str(caught.value)


def test_missing_files_and_warnings():
    with pytest.raises(FileNotFoundError):
        mu.read_grid("absent.csv")
    with pytest.warns(mu.UpscalingWarning, match="floor") as caught:
        mu.effective(PORES, floor=1e-3)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(mu.UpscalingWarning):
        warnings.simplefilter("error")
        mu.effective(PORES, floor=1e-3)
