"""The shapes and formats in which status is handed out."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np


def serialize_data(data: Any) -> Any:
    """Return `data` with arrays, collections and NumPy scalars replaced by what JSON can hold."""
    from ._node_collection import NodeCollection
    from ._synapse_collection import SynapseCollection

    def plain(item: Any) -> Any:
        if isinstance(item, np.generic):
            return item.item()
        if isinstance(item, np.ndarray | NodeCollection):
            return plain(item.tolist())
        if isinstance(item, SynapseCollection):
            return plain(item.get())
        if isinstance(item, list | tuple):
            return [plain(element) for element in item]
        if isinstance(item, dict):
            return {plain(key): plain(value) for key, value in item.items()}
        return item

    return plain(data)


def to_json(data: Any, **kwargs: Any) -> str:
    """Return `data` as JSON text. `kwargs` go to `json.dumps`."""
    return json.dumps(serialize_data(data), **kwargs)


def to_columns(rows: Sequence[Mapping[str, Any] | None]) -> dict[str, list[Any]]:
    """One list for each key that any row has, with None where a row lacks it."""
    filled = [row or {} for row in rows]
    return {key: [row.get(key) for row in filled] for key in sorted(set().union(*filled))}


def to_data_frame(columns: Mapping[str, Any], index: Sequence[int]) -> Any:
    """A table with one row for each index. With one row, `columns` holds bare values, as `get` gives them."""
    import pandas

    if len(index) == 1:
        columns = {key: [value] for key, value in columns.items()}
    return pandas.DataFrame(dict(columns), index=list(index))


def check_output(output: str | None) -> None:
    if output not in ("", None, "json", "pandas"):
        raise ValueError(f'output must be "json" or "pandas", got {output!r}')
