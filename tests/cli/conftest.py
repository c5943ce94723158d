import csv
import io
import json

import pytest

from zwtui.cli import main


class Command:
    """Calling it gives the exit code, standard output and standard error."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments):
        return main([str(argument) for argument in arguments]), *self._capsys.readouterr()

    def out(self, *arguments):
        code, out, err = self(*arguments)
        assert code == 0, err
        return out

    def json(self, *arguments):
        return json.loads(self.out(*arguments, "--format", "json"))

    def csv(self, *arguments):
        return list(csv.DictReader(io.StringIO(self.out(*arguments, "--format", "csv"))))

    def best(self, *arguments):
        return self.json("rank", *arguments, "--top", 1)["sequences"][0]


@pytest.fixture
def run(capsys):
    return Command(capsys)


@pytest.fixture
def table(tmp_path):
    def table(*lines):
        path = tmp_path / "table.csv"
        path.write_text("".join(line + "\n" for line in lines))
        return path

    return table
