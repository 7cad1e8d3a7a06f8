"""The code in the documentation runs and does what the text says."""

import re

from tests.paths import ROOT


def test_the_code_of_the_python_page_runs():
    page = (ROOT / "docs" / "python.md").read_text()
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)), names)
    assert names["free"].min() > names["driven"][-1] == 0
    state = names["pair"].a
    expected = names["network"].step(state).tolist()
    assert names["theirs"].update_network_synchronously(state).tolist() == expected
    assert names["back"].update_network_synchronously(state).tolist() == expected
