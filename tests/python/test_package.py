"""What is shipped: examples that run, and types that are true."""

import ast
import doctest
import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import pytest
import setjoin

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "python.md"


@pytest.mark.parametrize("name", ["", *setjoin.__all__])
def test_docstrings(name):
    subject = getattr(setjoin, name) if name else setjoin
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder(recurse=bool(name)).find(subject, name or "setjoin", False, {"setjoin": setjoin}):
        runner.run(test)
    assert runner.failures == 0
    assert runner.tries > 0 or name == "Pair"


def test_the_manual():
    text = MANUAL.read_text(encoding="utf-8").replace("\n```", "\n\n```")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, MANUAL.name, str(MANUAL), 0))
    assert result.failed == 0 < result.attempted


def test_the_stub_has_the_modules_names():
    def assert_agrees(definition, runtime):
        declared = {each.name: each for each in definition.body if hasattr(each, "name")}
        declared |= {each.target.id: each for each in definition.body if isinstance(each, ast.AnnAssign)}
        declared |= {each.targets[0].id: each for each in definition.body if isinstance(each, ast.Assign)}
        assert {name for name in declared if name[0] != "_"} == {name for name in dir(runtime) if name[0] != "_"}
        for name, each in declared.items():
            if isinstance(each, ast.ClassDef):
                assert_agrees(each, getattr(runtime, name))

    folder = Path(setjoin.__path__[0])
    assert_agrees(ast.parse((folder / "_core.pyi").read_text()), setjoin._core)
    assert (folder / "py.typed").exists()


def test_the_description_has_no_link_that_only_a_checkout_can_follow():
    description = importlib.metadata.metadata("setjoin")["Description"]
    assert "setjoin.join" in description
    assert not re.search(r"\]\((?!https://)", description)


def test_only_numpy_is_needed():
    assert [each.split(">")[0] for each in importlib.metadata.requires("setjoin")] == ["numpy"]
    assert importlib.metadata.version("setjoin") == setjoin.__version__
    script = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["polars", "pyarrow", "scipy", "typing_extensions"]))
        import setjoin
        assert "pandas" not in sys.modules
        import pandas
        table = pandas.DataFrame({"name": ["é", None, "É"], "zip": [1, 2, 1]})
        assert setjoin.dedupe(table, "name", same="zip", threshold=1).index.tolist() == [0, 1]
    """
    subprocess.run([sys.executable, "-c", script], check=True)
