"""What we ship is what we test."""

import re
from importlib.metadata import version

import pytest

from tests.support.servers import ROOT


def found_in(path, pattern):
    return set(re.findall(pattern, (ROOT / path).read_text(encoding="utf-8"), re.MULTILINE))


def test_the_image_has_the_python_that_ci_tests():
    [shipped] = found_in("Dockerfile", r"^FROM python:(\d+\.\d+)")
    assert found_in(".github/workflows/ci.yml", r"container: python:(\d+\.\d+)") == {shipped}
    assert found_in("Makefile", r"--python-version (\d+\.\d+)") == {shipped}
    assert found_in("pyproject.toml", r'requires-python = ">=(\d+\.\d+)"') == {shipped}


@pytest.mark.parametrize("package", ["streamlit", "starlette"])
@pytest.mark.parametrize("listing", ["requirements.txt", "requirements.lock", "requirements-dev.lock"])
def test_only_the_tested_version_is_allowed_of_a_package_whose_internals_we_use(package, listing):
    assert found_in(listing, rf"^{package}==([\d.]+)") == {version(package)}


def test_a_host_that_installs_the_requirements_gets_the_locked_versions():
    assert found_in("requirements.txt", r"^-c (.+)") == {"constraints.txt"}
    pins = found_in("constraints.txt", r"^\w.*")
    assert pins == found_in("requirements.lock", r"^(\w.*) \\$")
    assert found_in("requirements.txt", r"^\w[\w-]*") <= {pin.partition("==")[0] for pin in pins}
    assert found_in("constraints.txt", r"^\w\S*") <= found_in("requirements-dev.lock", r"^\w\S*")
