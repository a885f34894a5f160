"""Tables in memory: the forms in which they come in, and the way out into pandas."""

from __future__ import annotations

import csv
import io
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sized
from itertools import chain, islice, starmap
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import is_path, wrong_type
from ._errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame

Columns: TypeAlias = list[tuple[str, list[object]]]

# So many rows are turned into Python's objects at a time.
_CHUNK = 1 << 16


class Table(ABC):
    """A result that has rows."""

    @abstractmethod
    def columns(self) -> dict[str, NDArray[Any]]:
        """The rows, as an array for each column."""

    def to_pandas(self) -> _DataFrame:
        """The `columns` as a data frame. Nothing else in qcdevol needs pandas."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError(
                "to_pandas needs pandas: `pip install pandas`, or take columns()"
            ) from error
        return pandas.DataFrame(self.columns())


def whole(key: str, data: object, names: list[str] | None = None) -> Columns:
    """All columns of `data`. `names` replace their own."""
    first, *others = chunks(key, data, names)
    for chunk in others:
        for (_, cells), (_, more) in zip(first, chunk):
            cells.extend(more)
    return first


def as_csv(key: str, data: object, names: list[str] | None = None) -> str:
    """The text of a file that holds `data`, with all digits."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for index, chunk in enumerate(chunks(key, data, names)):
        if index == 0:
            writer.writerow(name for name, _ in chunk)
        writer.writerows(zip(*(cells for _, cells in chunk)))
    return text.getvalue()


def chunks(key: str, data: Any, names: list[str] | None = None) -> Iterator[Columns]:
    """The columns, a few rows at a time. There is at least one chunk."""
    named = _named_columns(key, data)
    if named is not None:
        return _column_chunks(key, named, names)
    if is_path(data) or not isinstance(data, Iterable):
        raise wrong_type(key, data, "a data frame, a dict of arrays or a list of rows")
    return _row_chunks(key, iter(data), names)


def _named_columns(key: str, data: Any) -> list[tuple[object, Any]] | None:
    if isinstance(data, Table):
        return list(data.columns().items())
    if isinstance(data, np.ndarray) and data.dtype.names:
        return [(name, data[name]) for name in data.dtype.names]
    if isinstance(data, Mapping):
        return _aligned(key, data)
    if hasattr(data, "columns") and hasattr(data, "reset_index"):
        # A named level of pandas' index is a column too.
        levels = [
            name for name in data.index.names if name not in (None, *data.columns)
        ]
        index = [(name, data.index.get_level_values(name)) for name in levels]
        return index + list(data.items())
    # The tables of Arrow and of Polars.
    names = getattr(data, "column_names", getattr(data, "columns", None))
    return None if names is None else [(name, data[name]) for name in names]


def _aligned(key: str, data: Mapping[Any, Any]) -> list[tuple[object, Any]]:
    """The columns of a dict. The rows of pandas' series are matched by their index."""
    series = {name: one for name, one in data.items() if hasattr(one, "reindex")}
    if not series:
        return list(data.items())
    first, index = next((name, one.index) for name, one in series.items())
    others = [name for name, one in series.items() if not one.index.equals(index)]
    # An array has no index, so it could follow the order of any of the series.
    arrays = [
        name
        for name, one in data.items()
        if name not in series and (isinstance(one, Iterator) or np.ndim(one) > 0)
    ]
    columns = dict(data)
    for name in others:
        own = series[name].index
        matches = own.is_unique and index.is_unique and set(own) == set(index)
        if not matches or arrays:
            cause = (
                f"{arrays[0]} has none" if matches else "their rows cannot be matched"
            )
            raise InputError(
                f"{key}: {first} and {name} have different indexes, and {cause}; "
                "give a data frame, or .to_numpy() of each to pair them by position"
            )
        columns[name] = series[name].reindex(index)
    return list(columns.items())


def _column_chunks(
    key: str, named: list[tuple[object, Any]], names: list[str] | None
) -> Iterator[Columns]:
    own = [str(name) for name, _ in named]
    arrays = [_array(key, name, values) for name, (_, values) in zip(own, named)]
    lengths = {len(array): name for name, array in zip(own, arrays) if array.ndim}
    if len(lengths) > 1:
        sizes = " and ".join(f"{name} has {size}" for size, name in lengths.items())
        raise InputError(f"{key}: the columns differ in length: {sizes}")
    length = max(lengths, default=1)
    # A single value stands for a whole column.
    arrays = [
        array if array.ndim else np.broadcast_to(array, length) for array in arrays
    ]
    own = own if names is None else _declared(key, names, len(own))
    for first in range(0, max(length, 1), _CHUNK):
        rows = slice(first, first + _CHUNK)
        yield [(name, array[rows].tolist()) for name, array in zip(own, arrays)]


def _array(key: str, name: str, values: Any) -> NDArray[Any]:
    if isinstance(values, (list, tuple, Iterator)):
        # NumPy would turn the numbers into text if there is a name among them.
        array = np.array(list(values), dtype=object)
    else:
        array = np.asanyarray(values)
    if array.ndim > 1:
        raise InputError(
            f"{key}: {name} must be a column, but has the shape {array.shape}"
        )
    return array.astype(str) if array.dtype.kind == "S" else array


def _row_chunks(
    key: str, rows: Iterator[Any], names: list[str] | None
) -> Iterator[Columns]:
    first = next(rows, None)
    if first is None:
        raise InputError(f"{key}: has no rows")
    if is_path(first) or not isinstance(first, Sized):
        raise wrong_type(f"{key}: a row", first, "a tuple or a dict")
    fields = list(
        first if isinstance(first, Mapping) else getattr(first, "_fields", ())
    )
    if names is None and not fields:
        raise InputError(
            f"{key}: the columns have no names; give a data frame or a dict of arrays, "
            "or name them with `columns`"
        )
    own = list(map(str, fields)) if names is None else _declared(key, names, len(first))

    def cells(number: int, row: Any) -> Any:
        if isinstance(first, Mapping):
            if isinstance(row, Mapping) and row.keys() == first.keys():
                return [row[field] for field in fields]
        elif hasattr(row, "__len__") and len(row) == len(own):
            return row
        raise InputError(f"{key}: row {number} has other columns than the first")

    checked = starmap(cells, enumerate(chain([first], rows), 1))
    while chunk := list(islice(checked, _CHUNK)):
        yield [(name, list(column)) for name, column in zip(own, zip(*chunk))]


def _declared(key: str, names: list[str], count: int) -> list[str]:
    if len(names) != count:
        raise InputError(f"{key}: has {count} columns, but {len(names)} are declared")
    return names
