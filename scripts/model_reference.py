"""Writes docs/models.md from the models' field tables. A test fails if that page is stale."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

import nestling
from nestling import _core

PAGE = Path(__file__).parent.parent / "docs" / "models.md"
INTRODUCTION = """# Models

<!-- Generated from the field tables by `make docs`. -->

Names, units and defaults are NEST 3.10's; [compatibility](compatibility.md) lists the differences. No key takes NaN.
Every node also has NEST's read-only keys of identity, such as `global_id`, `model`, `local` and `vp`, and every device
has `frozen`.
"""
SYNAPSES = """Each also exists with `_hpc` at the end of its name (receptor 0 only) and with `_lbl` (has `synapse_label`).
All take `delay` (1 ms) and `receptor_type` (0), and, as a model's default, `weight_recorder`.
"""


def shown(value: Any) -> str:
    if value is None or isinstance(value, dict):
        return ""
    if isinstance(value, np.ndarray | tuple):
        value = np.asarray(value).tolist()
    if isinstance(value, float) and abs(value) == sys.float_info.max:
        return "unbounded"
    return f"`{value!r}`"


def table(fields: list[dict[str, Any]], defaults: dict[str, Any], common_note: str = "") -> list[str]:
    lines = ["| Key | Default | Unit | Must be | Meaning |", "|---|---|---|---|---|"]
    for field in fields:
        notes = [
            "read-only" if field["readable"] and not field["writable"] else "",
            ("recordable" if field["readable"] else "for multimeters only") if field["recordable"] else "",
            common_note if field["common"] else "",
        ]
        meaning = field["doc"].replace("|", "\\|") + (f" ({', '.join(filter(None, notes))})" if any(notes) else "")
        default = shown(defaults.get(field["name"], field["initial"])) if field["readable"] else ""
        lines.append(f"| `{field['name']}` | {default} | {field['unit']} | {field['range']} | {meaning} |")
    return [*lines, ""] if fields else []


def render() -> str:
    nestling.ResetKernel()
    described = _core.describe_builtin_models()
    lines = [INTRODUCTION]
    for kind in ("neurons", "synapses", "devices"):
        lines += [f"## {kind.title()}", "", ", ".join(f"[{name}](#{name})" for name in described[kind]), ""]
        if kind == "neurons":
            lines += ["Every neuron has these keys too:", "", *table(described["common"], {})]
        if kind == "synapses":
            lines.append(SYNAPSES)
        for name, model in described[kind].items():
            lines += [f"### {name}", "", model["summary"], ""]
            lines += table(model["fields"], nestling.GetDefaults(name), "one value for the model")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
