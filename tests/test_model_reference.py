import runpy
from pathlib import Path


def test_the_model_reference_is_current():
    script = runpy.run_path(str(Path(__file__).parent.parent / "scripts" / "model_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["render"](), "run `make docs`"
