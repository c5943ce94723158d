"""Writing the plant file, changing no more of the user's own text than the edits call for.

TOML libraries tie a comment to the table above it, while people write it above the table that it is
about. So the text is cut into sections here, and tomlkit edits one section at a time.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple, get_args

from zwtui.engine.errors import InputError
from zwtui.engine.parts import RuleKind
from zwtui.engine.recipe import Recipe
from zwtui.engine.times import format_time
from zwtui.files.document import Notes
from zwtui.files.plant import FORMAT, read_plant

_HEADER = re.compile(r"[ \t]*(\[\[[ \t]*(?:product|changeover)[ \t]*\]\]|\[[ \t]*rules(?:\.off)?[ \t]*\])")
_STRING_OR_COMMENT = re.compile(
    r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|(#[^\r\n]*)'
)

_Value = str | list["_Value"]
"""TOML source text, or a list of it."""


class _Section(NamedTuple):
    header: str
    identity: Hashable
    values: dict[str, _Value]


def plant_text(recipe: Recipe, old_text: str | None = None) -> str:
    fresh = "\n".join(_written(section) for section in _sections(recipe) if section.values)
    if old_text is None:
        return fresh
    source = old_text.replace("\r\n", "\n")
    try:
        text = _revised(source, recipe)
        is_sound = read_plant(text, Notes()) == recipe
    except InputError:
        is_sound = False
    text = text if is_sound else fresh
    # Comments whose lines have gone, or all of them where the layout is one that we cannot edit.
    if orphans := list((_comments(source) - _comments(text)).elements()):
        text = text.rstrip("\n") + "\n\n" + "\n".join(orphans) + "\n"
    return text.replace("\n", "\r\n") if "\r\n" in old_text else text


def _comments(text: str) -> Counter[str]:
    return Counter(comment.rstrip() for comment in _STRING_OR_COMMENT.findall(text) if comment)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _sections(recipe: Recipe) -> Iterator[_Section]:
    def time(value: Fraction) -> _Value:
        text = format_time(value, recipe.unit, recipe.clock and recipe.unit == "h" and value != 0)
        return f'"{text}"' if ":" in text else text

    def strings(names: tuple[str, ...]) -> _Value:
        return [_string(name) for name in names]

    def section(header: str, identity: Hashable, **values: _Value | None) -> _Section:
        return _Section(header, identity, {key.rstrip("_"): value for key, value in values.items() if value})

    yield section(
        "",
        None,
        format=str(FORMAT),
        title=recipe.title and _string(recipe.title),
        unit=_string(recipe.unit),
        stages=strings(recipe.stages),
        pinned=[strings(pin) for pin in recipe.pins],
    )
    for header, enabled in ("[rules]", True), ("[rules.off]", False):
        rules: dict[str, _Value] = {}
        for kind in get_args(RuleKind):
            named = [rule.names for rule in recipe.rules if (rule.kind, rule.enabled) == (kind, enabled)]
            values = [strings(names) if len(names) == 2 else _string(names[0]) for names in named]
            rules[kind] = values[0] if len(values) == 1 and isinstance(values[0], str) else values
        yield section(header, None, **rules)
    for product in recipe.products:
        yield section(
            "[[product]]",
            product.name,
            name=_string(product.name),
            times=[time(value) for value in product.times],
            batches=None if product.batches == 1 else str(product.batches),
            transfer=[time(value) for value in product.transfer],
        )
    for entry in recipe.changeovers:
        previous, following, stage = (name and _string(name) for name in entry[:3])
        yield section(
            "[[changeover]]", entry[:3], from_=previous, to=following, stage=stage, time=time(entry.time)
        )


def _source(value: _Value) -> str:
    return value if isinstance(value, str) else f"[{', '.join(map(_source, value))}]"


def _written(section: _Section) -> str:
    lines = [section.header] * bool(section.header) + [
        f"{key} = {_source(value)}" for key, value in section.values.items()
    ]
    return "\n".join(lines) + "\n"


def _cut(text: str) -> dict[str, list[str]]:
    """The text of each section by header, with the comment lines directly above it."""
    pieces: list[tuple[str, list[str]]] = [("", [])]
    for line in text.rstrip("\n").split("\n"):
        if header := _HEADER.match(line):
            above = pieces[-1][1]
            top = len(above)
            while top and above[top - 1].lstrip().startswith("#"):
                top -= 1
            pieces.append((re.sub(r"\s", "", header[1]), above[top:]))
            del above[top:]
        pieces[-1][1].append(line)
    by_header = defaultdict(list)
    for header_text, lines in pieces:
        by_header[header_text].append("\n".join(lines).rstrip("\n") + "\n")
    return by_header


def _revised(old_text: str, recipe: Recipe) -> str:
    texts = _cut(old_text)
    old: dict[str, list[_Section]] = defaultdict(list)
    new: dict[str, list[_Section]] = defaultdict(list)
    for sections, source in (old, read_plant(old_text, Notes())), (new, recipe):
        for section in _sections(source):
            sections[section.header].append(section)
    written = []
    for header in [*texts, *(header for header in new if header not in texts)]:
        known = list(zip(old[header], texts.get(header, []), strict=False))
        for section, match in zip(new[header], _matched(new[header], known), strict=True):
            if match is not None:
                written.append(_edited(match[1], match[0], section))
            elif section.values:
                written.append(_written(section))
    return "\n".join(written)


def _matched(new: list[_Section], old: list[tuple[_Section, str]]) -> list[tuple[_Section, str] | None]:
    """Each section's old self: the one of its identity, or else a renamed one in its place."""
    places = defaultdict(list)
    for place, (section, _) in reversed(list(enumerate(old))):
        places[section.identity].append(place)
    found = [places[section.identity].pop() if places[section.identity] else None for section in new]
    spare = {place for left in places.values() for place in left}
    found = [index if place is None and index in spare else place for index, place in enumerate(found)]
    return [None if place is None else old[place] for place in found]


def _edited(text: str, old: _Section, new: _Section) -> str:
    if old.values == new.values:
        return text
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    header = re.search(f"^{_HEADER.pattern}.*\n", text, re.MULTILINE) if new.header else None
    start = header.end() if header else 0
    try:
        table = tomlkit.parse(text[start:])
        for key in {**old.values, **new.values}:
            was, now = old.values.get(key), new.values.get(key)
            if now is None:
                table.pop(key, None)
            elif (
                isinstance(was, list)
                and isinstance(now, list)
                and len(was) == len(now)
                and key in ("times", "stages", "transfer")
            ):
                for index, (before, after) in enumerate(zip(was, now, strict=True)):
                    if before != after:
                        table[key][index] = tomlkit.value(_source(after))
            elif was != now:
                table[key] = tomlkit.value(_source(now))
    except (TOMLKitError, KeyError) as error:
        raise InputError(str(error)) from None
    return text[:start] + table.as_string()
