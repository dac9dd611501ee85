"""Links are a stored format: those that a release made open in every later one, to the same prices."""

import json
from pathlib import Path

import pytest

from core.workspace.sharing.link import open_fragment
from tests.support.workspaces import User
from tests.workspace.test_kept_curves import shown

LINKS = json.loads(Path(__file__).with_name("links-v1.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", LINKS)
def test_a_link_of_version_1_opens(name):
    user = User(shared="1").do(open_fragment, LINKS[name]["link"].partition("#")[2])
    assert user.answer().prices == pytest.approx(LINKS[name]["prices"])
    assert len(shown(user)) == len(LINKS[name]["curves"])
