import os
from pathlib import Path

import pytest

import rns

pytestmark = pytest.mark.skipif("RNS_TEST_WHEEL" not in os.environ, reason="for a wheel of scripts/wheel")
PACKAGE = Path(rns.__file__).parent


def stem(library):
    """Such as `libflint-arb`, with no version, and without the hash that marks a bundled copy."""
    name = library.split(".so")[0]
    return name.rsplit("-", 1)[0] if len(name.rsplit("-", 1)[-1]) == 8 and "-" in name else name


def test_the_wheel_uses_its_own_libraries_and_names_the_licence_of_each():
    bundled = {stem(path.name) for path in PACKAGE.parent.glob("rns*.libs/*")}
    sources = (PACKAGE / "licences" / "SOURCES.txt").read_text().splitlines()
    assert bundled == {stem(line) for line in sources} >= {"libz3", "libflint", "libgmp"}
    mapped = {Path(line.split()[-1]) for line in Path("/proc/self/maps").read_text().splitlines()}
    assert all(PACKAGE.parent in path.parents for path in mapped if stem(path.name) in bundled)
    assert (PACKAGE / "py.typed").exists() and (PACKAGE / "_native.pyi").exists()
