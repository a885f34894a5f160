"""The manual's examples, and the docstrings."""

import doctest
import inspect
import re
from typing import Any

import pytest
import qcdevol
from support import CHECKOUT, command

PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/**/*.md"))]
EXAMPLES = {
    page.relative_to(CHECKOUT).as_posix(): blocks
    for page in PAGES
    if (
        blocks := re.findall(
            r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
        )
    )
    and any("import qcdevol" in block for block in blocks)
}


@pytest.mark.parametrize("page", sorted({"docs/guides/python.md", *EXAMPLES}))
def test_the_examples_run_in_their_order(page: str) -> None:
    names: dict[str, Any] = {}
    for block in EXAMPLES[page]:
        exec(block, names)  # noqa: S102
    for name, test in list(names.items()):
        if name.startswith("test_"):
            test()


def test_the_packages_own_example() -> None:
    failed, attempted = doctest.testmod(qcdevol)
    assert attempted > 0 and failed == 0


def test_all_that_is_public_has_a_docstring() -> None:
    for name in set(qcdevol.__all__) - {"__version__"}:
        item = getattr(qcdevol, name)
        members = vars(item) if inspect.isclass(item) else {}
        own = [getattr(item, key) for key in members if not key.startswith("_")]
        assert all(inspect.getdoc(one) for one in [item, *own]), name


@pytest.mark.parametrize(
    "job", ["solve", "simulate", "validate", "check", "closure", "emissions", "export"]
)
def test_every_option_of_the_command_is_a_keyword(job: str) -> None:
    options = re.findall(
        r"^ +--([a-z-]+)", command(f"{job} --help").stdout, re.MULTILINE
    )
    keywords = inspect.signature(getattr(qcdevol, job)).parameters
    assert (
        options and {option.replace("-", "_") for option in options} <= keywords.keys()
    )
