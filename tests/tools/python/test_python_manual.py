"""The examples in docs/python.md."""

import re
import warnings

import gridwave as gw


def test_the_examples_run_in_order_without_a_warning(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    with warnings.catch_warnings(action="error", category=gw.CaseWarning):
        exec("\n".join(examples), {})
    assert gw.open_result("vf.h5").status == "complete"
