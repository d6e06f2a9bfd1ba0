"""A sweep's numbers as a labelled dataset, with units and the scenario attached."""

from collections.abc import Sequence
from importlib.metadata import version

import xarray

from twdm.arrays import Real
from twdm.scenario import Scenario, unit_of
from twdm.study.axes import Axis
from twdm.study.points import RESULT_FIELDS

FORMAT_VERSION = 1


def labelled(scenario: Scenario, grid: Sequence[Axis], table: Real) -> xarray.Dataset:
    """The dataset for ``table`` ``[7, *axes]``. Its ``scenario`` attribute is JSON; the axes override it."""
    dimensions = [axis.key for axis in grid]
    variables = {
        name: (dimensions, values, {"units": "1" if name.startswith("beta") else "bit/s/Hz"})
        for name, values in zip(RESULT_FIELDS, table, strict=True)
    }
    # xarray cannot hold a variable and a dimension of one name, so a swept β gives way to its coordinate.
    for key in set(dimensions) & set(variables):
        variables[f"{key}_used"] = variables.pop(key)
    coordinates = {
        axis.key: (axis.key, axis.coordinates, {} if axis.is_choice else {"units": unit_of(axis.key) or "1"})
        for axis in grid
    }
    attributes = {
        "format_version": FORMAT_VERSION,
        "twdm_version": version("twdm"),
        "scenario": scenario.model_dump_json(),
    }
    return xarray.Dataset(variables, coordinates, attributes)
