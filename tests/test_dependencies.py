"""Users install nothing that the product does not use."""

import re
import tomllib
from importlib.metadata import packages_distributions

from packaging.specifiers import SpecifierSet

from tests.support.places import ROOT

USED_WITHOUT_IMPORT = {"tzdata", "python-multipart"}  # by zoneinfo; by FastAPI, to read forms


def test_every_dependency_is_imported():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in project["dependencies"]}
    files = [file for package in ("pipeline", "flows") for file in (ROOT / package).rglob("*.py")]
    source = "\n".join(file.read_text(encoding="utf-8") for file in files)
    modules = set(re.findall(r"^ *(?:from|import) (\w+)", source, re.MULTILINE))
    providers = packages_distributions()
    imported = {name.lower().replace("_", "-") for module in modules for name in providers.get(module, [])}
    assert declared - imported - USED_WITHOUT_IMPORT == set()


def test_pip_refuses_a_python_for_which_or_tools_has_no_wheel():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    allowed = SpecifierSet(project["requires-python"])
    assert list(allowed.filter(["3.10", "3.11", "3.14", "3.15"])) == ["3.11", "3.14"]
