"""Write a sweep to CSV or NetCDF, and read NetCDF back."""

import json
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from twdm.paths import user_path

if TYPE_CHECKING:
    import xarray

SUFFIXES = (".csv", ".nc")


def check_target(path: str | os.PathLike[str]) -> Path:
    """The path, if a sweep can be written there. Call it first, so that no computed sweep is lost."""
    target = user_path(path)
    if target.suffix.lower() not in SUFFIXES:
        raise ValueError(f"{target}: the name must end in {' or '.join(SUFFIXES)}")
    if target.is_dir():
        raise ValueError(f"{target} is a folder; give a file name")
    if not target.parent.is_dir():
        raise ValueError(f"{target}: the folder {target.parent} does not exist")
    if not os.access(target.parent, os.W_OK):
        raise ValueError(f"{target}: the folder {target.parent} cannot be written to")
    return target


def write(grid: "xarray.Dataset", path: str | os.PathLike[str]) -> list[Path]:
    """Write a sweep as NetCDF (``.nc``) or CSV (``.csv``), and return the files written.

    The CSV is a plain table with a row per point. Its units and scenario go beside it, in ``NAME.csv.json``.
    A write that fails leaves any earlier file as it was. A part of a sweep, such as ``grid[["ssr"]]`` or
    ``grid.sel(power_dbm=20)``, may be written too.
    """
    if "scenario" not in getattr(grid, "attrs", ()):
        raise ValueError(
            "expected the dataset that twdm.sweep returns, with its attributes; "
            'for one variable, give grid[["ssr"]] in place of grid["ssr"]'
        )
    target = check_target(path)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".twdm-") as folder:
        draft = Path(folder, target.name)
        (_write_csv if target.suffix.lower() == ".csv" else _write_netcdf)(_with_integer_seeds(grid), draft)
        return [file.replace(target.with_name(file.name)) for file in sorted(Path(folder).iterdir())]


def read(path: str | os.PathLike[str]) -> "xarray.Dataset":
    """A sweep from a NetCDF file that :func:`write` wrote, with every seed as an exact integer.

    ``xarray.load_dataset`` gives the same, but for seeds of 2³² and more, which the format cannot hold as
    integers: it shows them as floats up to 2⁵³, and as digits beyond.
    """
    import xarray

    source = user_path(path)
    with source.open("rb") as file:
        if file.read(3) != b"CDF":
            raise ValueError(f"{source} is not a NetCDF file from twdm; for a CSV, use pandas.read_csv")
    return _with_integer_seeds(xarray.load_dataset(source, engine="scipy"))


def _with_integer_seeds(grid: "xarray.Dataset") -> "xarray.Dataset":
    if "seed" not in grid.variables:
        return grid
    seeds = grid["seed"]
    return grid.assign_coords(seed=(seeds.dims, seeds.to_numpy().astype(np.int64), seeds.attrs))


def _write_csv(grid: "xarray.Dataset", path: Path) -> None:
    dimensions = list(dict.fromkeys(axis for array in grid.data_vars.values() for axis in array.dims))
    table = grid.to_dataframe(dimensions) if dimensions else grid.expand_dims("row").to_dataframe()
    table.to_csv(path, index=bool(dimensions), lineterminator="\n")
    units = {
        str(name): array.attrs["units"] for name, array in grid.variables.items() if "units" in array.attrs
    }
    about = {**grid.attrs, "scenario": json.loads(grid.attrs["scenario"]), "axes": dimensions, "units": units}
    text = json.dumps(about, indent=2, ensure_ascii=False, default=int)
    path.with_name(f"{path.name}.json").write_text(text + "\n", encoding="utf-8")


def _write_netcdf(grid: "xarray.Dataset", path: Path) -> None:
    # Classic NetCDF, which SciPy writes with no further dependency, has no 64-bit integers.
    if "seed" in grid.coords and (highest := int(grid["seed"].max())) >= 2**31:
        seeds, attributes = grid["seed"].to_numpy(), grid["seed"].attrs
        if highest < 2**32:
            seeds, attributes = seeds.astype(np.int32), attributes | {"_Unsigned": "true"}
        else:
            seeds = seeds.astype(float if highest <= 2**53 else str)
        grid = grid.assign_coords(seed=(grid["seed"].dims, seeds, attributes))
    grid.to_netcdf(path, engine="scipy")
