import json

import pytest

from core.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command line in a folder with star.csv. Returns the exit code, the output and the notes."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "star.csv").write_text("source,target\nhub,a\nhub,b\nhub,=1+1\n")

    def run(line):
        code = main(line.split())
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in line and code == 0 else out, err

    return run
