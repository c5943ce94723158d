"""The field's benchmark files, known by a size line: Taillard, OR-Library, VRF, and Ruiz's set-ups."""

import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.names import clean_name
from zwtui.engine.recipe import MAX_BATCHES, MAX_STAGES, Changeover, Product, Recipe
from zwtui.files.delimited import lines_of
from zwtui.files.document import Notes, ReadOptions
from zwtui.files.tables.cells import Cell, is_number
from zwtui.files.tables.long_form import job_shop
from zwtui.files.tables.numbers import TimeReader

_TAILLARD = re.compile(r"\s*(number of jobs|nb of jobs)", re.IGNORECASE)
_INSTANCE = re.compile(r"\s*instance\s+(\S+)\s*", re.IGNORECASE)
_SIZE = re.compile(r"\s*(\d{1,9})([\s,;]+)(\d{1,9})((?:\s+\d+){3})?[\s,;]*")


class _Line(NamedTuple):
    number: int
    words: list[str]

    @property
    def place(self) -> str:
        return f"line {self.number}"


class _Instance(NamedTuple):
    """`sure` is set where the file says what it is; a bare size line has to fit its body."""

    name: str
    size_at: int
    stop: int
    sure: bool = True


def read_benchmark(text: str, options: ReadOptions, notes: Notes) -> Recipe | None:
    """The recipe, or None if the text is not in one of these formats."""
    lines = lines_of(text)
    instances = _instances(lines)
    if not instances or not (instances[0].sure or _fits(lines, instances[0])):
        return None
    if options.ignore:
        raise InputError("--ignore is for tables with headings; this is a benchmark file")
    notes.keep_file("it is a benchmark file")
    instance = instances[
        notes.choose("instance", [instance.name for instance in instances], options.instance)
    ]
    size, stages, body = _parts(lines, instance)
    place = f"line {instance.size_at + 1}"
    if not (0 < size <= MAX_BATCHES and 0 < stages <= MAX_BATCHES):
        raise InputError(
            f"{place}: {size:,} x {stages:,} is outside the limits of {MAX_BATCHES:,} x {MAX_STAGES}"
        )
    if any(
        "machines" in line.casefold() and len(line.split()) == 1
        for line in lines[instance.size_at : instance.stop]
    ):
        raise job_shop(place)
    rows, rest = _times(size, stages, body, place, notes, options.transpose)
    reader = TimeReader([cell for row in rows for cell in row], notes, " ", options.decimal)
    products = tuple(
        Product(f"J{n}", tuple(_time(reader, cell) for cell in row)) for n, row in enumerate(rows, 1)
    )
    names = tuple(f"M{number}" for number in range(1, len(rows[0]) + 1))
    changeovers = _set_ups(rest, [product.name for product in products], names)
    reader.finish()
    return Recipe(names, products, changeovers=changeovers)


def _time(reader: TimeReader, cell: Cell) -> Fraction:
    try:
        return reader.time(cell)
    except InputError as error:
        raise InputError(f"{cell.place}: {error}") from None


def _instances(lines: list[str]) -> list[_Instance]:
    heads = [(at, match[1]) for at, line in enumerate(lines) if (match := _INSTANCE.fullmatch(line))]
    heads = heads or [(at, "") for at, line in enumerate(lines) if _TAILLARD.match(line)]
    instances: list[_Instance] = []
    for (at, name), (stop, _) in zip(heads, [*heads[1:], (len(lines), "")], strict=False):
        size_at = next(
            (at for at in range(at + 1, min(at + 9, stop)) if re.match(r"\s*\d+\s+\d+", lines[at])), None
        )
        if size_at is not None:
            instances.append(_Instance(clean_name(name) or str(len(instances) + 1), size_at, stop))
    if instances:
        return instances
    first = next((at for at, line in enumerate(lines) if line.strip() and line.lstrip()[0] != "#"), 0)
    return [_Instance("1", first, len(lines), sure=False)] if _SIZE.fullmatch(lines[first][:200]) else []


def _parts(lines: list[str], instance: _Instance) -> tuple[int, int, list[_Line]]:
    """Products, stages, and the lines under the size line that are not empty or labels."""
    size_line = lines[instance.size_at]
    size, stages = (int(word[:12]) for word in re.findall(r"\d+", size_line)[:2])
    gaps = r"[\s,;]+" if "," in size_line else r"[\s;]+"
    body = [
        _Line(at + 1, re.split(gaps, lines[at].strip(" \t,;")))
        for at in range(instance.size_at + 1, instance.stop)
        if re.match(r"\s*([-.]?\d|SSD\b)", lines[at])
    ]
    return size, stages, body


def _fits(lines: list[str], instance: _Instance) -> bool:
    """Whether the first line is a size, and not the first row of a matrix as wide as it is."""
    size, stages, body = _parts(lines, instance)
    width = len(re.findall(r"\d+", lines[instance.size_at]))
    if not body:
        return False
    if len(body[0].words) != width:
        return width == 2 or len(body) in (size, stages)
    return (len(body), width) in ((size, stages), (stages, size)) and all(
        line.words[0].isdecimal() for line in body
    )


def _times(
    size: int, stages: int, body: list[_Line], place: str, notes: Notes, transpose: bool
) -> tuple[list[list[Cell]], list[_Line]]:
    """A row a product, and the lines that follow the times."""
    end = next((at for at, line in enumerate(body) if line.words[0] == "SSD"), len(body))
    lines, rest = body[:end], body[end + 1 :]
    width = len(lines[0].words) if lines else 0
    for line in lines:
        if len(line.words) != width:
            raise InputError(f"{line.place}: {len(line.words)} numbers, where the lines above have {width}")
    rows = [[Cell(word, line.place) for word in line.words] for line in lines]
    if (len(rows), width) == (size, 2 * stages):
        _check_routes(lines, stages)
        rows, by_stage = [row[1::2] for row in rows], False
    elif (len(rows), width) in ((size, stages), (stages, size)):
        by_stage = (len(rows), width) == (stages, size)
        if not transpose and (size == stages or width == 2):
            notes.say(
                f"{place} was read as the size, and rows as {'stages' if by_stage else 'products'}; "
                "--transpose turns that round"
            )
    else:
        raise InputError(
            f"{place} gives {size:,} products and {stages:,} stages, "
            f"but {len(rows):,} lines of {width:,} follow"
        )
    return [list(column) for column in zip(*rows, strict=True)] if by_stage != transpose else rows, rest


def _check_routes(lines: list[_Line], stages: int) -> None:
    route = lines[0].words[::2]
    for line in lines:
        machines = line.words[::2]
        if len(set(machines)) != stages or set(machines) != set(route) or not all(map(is_number, machines)):
            raise InputError(f"{line.place}: expected pairs of machine and time, each machine once")
        if machines != route:
            raise job_shop(line.place)


def _set_ups(lines: list[_Line], names: list[str], stages: tuple[str, ...]) -> tuple[Changeover, ...]:
    """Ruiz's matrices, one a stage: a row is the previous product, a column the next."""
    if lines and len(lines) != len(names) * len(stages):
        raise InputError(
            f"{lines[0].place}: expected {len(stages)} set-up matrices of {len(names)} lines each"
        )
    time_of = cache(Fraction)
    changeovers = []
    for index, line in enumerate(lines):
        stage, row = divmod(index, len(names))
        if len(line.words) != len(names) or not all(
            word.isdecimal() and len(word) < 7 for word in line.words
        ):
            raise InputError(f"{line.place}: expected {len(names)} set-up times in whole numbers")
        changeovers += [
            Changeover(names[row], following, stages[stage], time_of(word))
            for following, word in zip(names, line.words, strict=True)
            if following != names[row] and int(word)
        ]
    return tuple(changeovers)
