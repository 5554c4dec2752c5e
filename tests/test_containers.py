import dask
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from dask.distributed import Client
from support import CARGO, named, random_lng

import lngdensity as lng

X, T = random_lng(6)
EXPECTED = lng.density(X, T, 3e5)
Q = pint.UnitRegistry().Quantity


@pytest.fixture
def frame():
    return pd.DataFrame(named(X), index=list("abcdef")).iloc[:, ::-1]


@pytest.fixture
def dataset():
    return xr.Dataset({name: ("time", x) for name, x in named(X).items()}, {"time": range(10, 16)})


def test_a_frame_gives_its_index_back(frame):
    density = lng.density(frame, pd.Series(T, frame.index), 3e5)
    pd.testing.assert_series_equal(density, pd.Series(EXPECTED, frame.index))
    assert lng.density(frame.loc["b"], T[1], 3e5) == pytest.approx(EXPECTED[1])
    assert lng.custody.calorific_values(frame).gross_mass.index.equals(frame.index)
    assert (
        lng.phase.bubble_point(frame, temperature=T).incipient["nitrogen"].index.equals(frame.index)
    )


def test_a_missing_value_is_named_by_its_label(frame):
    frame = frame.astype("Float64")
    frame.loc["c", "ethane"] = pd.NA
    with pytest.raises(lng.CompositionError, match="row 'c': ethane"):
        lng.density(frame, T)
    assert lng.evaluate(frame, T).reasons["c"] == "ethane is not a finite number"


def test_indexes_are_never_paired_by_position(frame):
    with pytest.raises(lng.ShapeError, match="different indexes"):
        lng.density(frame, pd.Series(T, frame.index)[::-1])


def test_a_frames_other_columns_are_not_passed_over(frame):
    with pytest.raises(lng.CompositionError, match="helium"):
        lng.density(frame.assign(helium=0.001), T)


def test_xarray_keeps_coordinates_and_broadcasts_by_name(dataset):
    t = xr.DataArray(T - 273.15, {"case": range(6)}, attrs={"units": "degC"})
    for composition in (dataset, dataset.to_dataarray("component")[::-1]):
        density = lng.density(composition, t, 3e5)
        assert density.dims == ("time", "case")
        assert density.time.equals(dataset.time)
        assert "units" not in density.attrs
        np.testing.assert_allclose(density.values.diagonal(), EXPECTED)
    with pytest.raises(lng.ShapeError, match="coordinates"):
        lng.density(dataset, xr.DataArray(T, {"time": range(6)}))
    with pytest.raises(lng.ShapeError, match="named dimensions"):
        lng.density(dataset, T)


def test_pint_quantities_are_converted():
    t, p = Q(T, "K").to("degF"), Q(3, "bar")
    mixture = named(X) | {"nitrogen": Q(1e6 * X[:, 5], "ppm")}
    for temperature in (t, list(t), xr.DataArray(t)):
        composition = (
            {name: xr.DataArray(x) for name, x in mixture.items()}
            if isinstance(temperature, xr.DataArray)
            else mixture
        )
        np.testing.assert_allclose(lng.density(composition, temperature, p), EXPECTED)
    with pytest.raises(lng.StateError, match="no unit of temperature"):
        lng.density(CARGO, p)
    with pytest.raises(lng.LNGError, match="plain numbers"):
        lng.legacy.fmkm(t, X)


def test_an_uncertainty_in_celsius_is_a_difference():
    budget = lng.custody.density_uncertainty(CARGO, 113.0, u_temperature=Q(0.1, "degC")).budget
    assert budget[0].uncertainty == pytest.approx(0.1)


def test_dask_is_lazy_and_runs_on_a_cluster(dataset):
    def refuse(*_, **__):
        raise AssertionError("computed too early")

    t = xr.DataArray(T, dataset.coords).chunk(2)
    with dask.config.set(scheduler=refuse):
        density = lng.density(dataset.chunk(2), t, 3e5)
        result = lng.evaluate(dataset.chunk(3), t.where(t.time > 10), 3e5)
        reasons = result.reasons
    cluster = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**cluster):
        np.testing.assert_allclose(density.compute(), EXPECTED)
        np.testing.assert_allclose(result.density.compute()[1:], EXPECTED[1:])
        assert "temperature is nan" in reasons.compute().values[0]
