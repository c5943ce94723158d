"""Writing the plant file, changing no more of the user's own text than the edits call for.

TOML libraries tie a comment to the table above it, while people write it above the table that it is
about. So the text is cut into sections here, and tomlkit edits one section at a time.
"""

import json
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.plant.dates import Moment, format_date
from zwtui.engine.plant.parts import RULES
from zwtui.engine.plant.recipe import Recipe
from zwtui.engine.plant.stages import UNLIMITED, Wait
from zwtui.engine.plant.tables import Product
from zwtui.engine.plant.times import format_time
from zwtui.files.document import Notes
from zwtui.files.read.plant import read_plant

_HEADER = re.compile(
    r"""[ \t]*(\[\[[ \t]*(?:product|changeover)[ \t]*\]\]|\[[ \t]*rules(?:\.off)?[ \t]*\]
    |\[[ \t]*(stage)[ \t]*\.[ \t]*(?:[\w-]+|"(?:\\.|[^"\\])*"|'[^']*')[ \t]*\])""",
    re.VERBOSE,
)
_STRING_OR_COMMENT = re.compile(
    r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|(#[^\r\n]*)'
)
_NEW_RULES = {"together", "before", "begin"}
# The kinds of section in the order that a new file has them, each with the keys that need format 2.
_NEW_KEYS = {
    "": {"start", "stage"},
    "stage": {"parallel", "tanks", "wait"},
    "[rules]": _NEW_RULES,
    "[rules.off]": _NEW_RULES,
    "[[product]]": {"family", "wait", "due", "weight", "ready"},
    "[[changeover]]": {"from_family", "to_family"},
}

_Value = str | list["_Value"]
"""TOML source text, or a list of it."""


class _Section(NamedTuple):
    kind: str
    identity: Hashable
    values: dict[str, _Value]

    @property
    def header(self) -> str:
        return f"[stage.{_key(str(self.identity))}]" if self.kind == "stage" else self.kind


def plant_text(recipe: Recipe, old_text: str | None = None) -> str:
    """In format 1 where that holds the recipe, so that an older zwtui opens it."""
    sections = list(_sections(recipe))
    version = 2 if any(_NEW_KEYS[section.kind].intersection(section.values) for section in sections) else 1
    sections[0] = _Section("", None, {"format": str(version), **sections[0].values})
    fresh = "\n".join(_written(section) for section in sections if section.values)
    if old_text is None:
        return fresh
    source = old_text.replace("\r\n", "\n")
    try:
        text = _revised(source, sections, read_plant(source, Notes(), recipe.start), version)
        is_sound = read_plant(text, Notes()) == recipe and (version == 2 or not _has_new_keys(text))
    except (InputError, tomllib.TOMLDecodeError):
        is_sound = False
    text = text if is_sound else fresh
    # Comments whose lines have gone, or all of them where the layout is one that we cannot edit.
    if orphans := list((_comments(source) - _comments(text)).elements()):
        text = text.rstrip("\n") + "\n\n" + "\n".join(orphans) + "\n"
    return text.replace("\n", "\r\n") if "\r\n" in old_text else text


def _has_new_keys(text: str) -> bool:
    data = tomllib.loads(text)
    rules = data.get("rules", {})
    tables = {"": [data], "[rules]": [rules, rules.get("off", {})]}
    tables |= {f"[[{name}]]": data.get(name, []) for name in ("product", "changeover")}
    return any(_NEW_KEYS[kind].intersection(table) for kind in tables for table in tables[kind])


def _comments(text: str) -> Counter[str]:
    return Counter(comment.rstrip() for comment in _STRING_OR_COMMENT.findall(text) if comment)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _strings(names: Iterable[str]) -> _Value:
    return [_string(name) for name in names]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)


def _section(kind: str, identity: Hashable, **values: _Value | None) -> _Section:
    return _Section(kind, identity, {key.rstrip("_"): value for key, value in values.items() if value})


def _sections(recipe: Recipe) -> Iterator[_Section]:
    def time(value: Moment | Wait | None) -> str:
        if value is None:
            return ""
        if isinstance(value, date):
            return _string(format_date(value))
        if isinstance(value, float):
            return '"unlimited"'
        text = format_time(value, recipe.unit, recipe.clock and recipe.unit == "h" and value != 0)
        return f'"{text}"' if ":" in text else text

    written: dict[int, str] = {}

    def times(values: Iterable[Fraction]) -> _Value:
        """A table's equal times are mostly one object, and a Fraction is slower to hash than to write."""
        return [written.get(id(value)) or written.setdefault(id(value), time(value)) for value in values]

    def waits(product: Product) -> str:
        limits = zip(recipe.stages, product.waits, strict=False)
        return ", ".join(f"{_key(stage)} = {time(limit)}" for stage, limit in limits if limit is not None)

    yield _section(
        "",
        None,
        title=recipe.title and _string(recipe.title),
        unit=_string(recipe.unit),
        stages=_strings(recipe.stages),
        start=time(recipe.start),
        pinned=[_strings(pin) for pin in recipe.pins],
    )
    for index, stage in enumerate(recipe.stages):
        settings = recipe.settings_of(index)
        yield _section(
            "stage",
            stage,
            parallel=None if settings.parallel == 1 else str(settings.parallel),
            tanks=time(UNLIMITED) if settings.tanks == UNLIMITED else str(settings.tanks or ""),
            wait=time(settings.wait),
        )
    for header, enabled in ("[rules]", True), ("[rules.off]", False):
        yield _section(header, None, **_rules(recipe, enabled))
    for product in recipe.products:
        yield _section(
            "[[product]]",
            product.name,
            name=_string(product.name),
            family=product.family and _string(product.family),
            times=times(product.times),
            batches=None if product.batches == 1 else str(product.batches),
            transfer=times(product.transfer),
            wait=f"{{ {waits(product)} }}" if product.waits else None,
            due=time(product.due),
            weight=None if product.weight == 1 else format_time(product.weight, recipe.unit),
            ready=time(product.ready or None),
        )
    for entry in recipe.changeovers:
        names = (*entry[:3], *entry.families)
        previous, following, where, from_family, to_family = (name and _string(name) for name in names)
        yield _section(
            "[[changeover]]",
            names,
            from_=previous,
            from_family=from_family,
            to=following,
            to_family=to_family,
            stage=where,
            time=time(entry.time),
        )


def _rules(recipe: Recipe, enabled: bool) -> dict[str, _Value]:
    """Pairs are always in a list; any other rule stands alone if it is the only one of its kind."""
    keys: dict[str, _Value] = {}
    for kind, form in RULES.items():
        given = [
            "true" if not rule.names else _string(*rule.names) if form.products == 1 else _strings(rule.names)
            for rule in recipe.rules
            if (rule.kind, rule.enabled) == (kind, enabled)
        ]
        keys[kind] = given[0] if len(given) == 1 and form.products != 2 else given
    return keys


def _source(value: _Value) -> str:
    return value if isinstance(value, str) else f"[{', '.join(map(_source, value))}]"


def _written(section: _Section) -> str:
    lines = ([section.header] if section.header else []) + [
        f"{key} = {_source(value)}" for key, value in section.values.items()
    ]
    return "\n".join(lines) + "\n"


def _cut(text: str) -> dict[str, list[str]]:
    """The text of each section by kind, with the comment lines directly above it."""
    pieces: list[tuple[str, list[str]]] = [("", [])]
    for line in text.rstrip("\n").split("\n"):
        if header := _HEADER.match(line):
            above = pieces[-1][1]
            top = len(above)
            while top and above[top - 1].lstrip().startswith("#"):
                top -= 1
            pieces.append((header[2] or re.sub(r"\s", "", header[1]), above[top:]))
            del above[top:]
        pieces[-1][1].append(line)
    by_kind = defaultdict(list)
    for kind, lines in pieces:
        by_kind[kind].append("\n".join(lines).rstrip("\n") + "\n")
    return by_kind


def _revised(old_text: str, sections: list[_Section], old_recipe: Recipe, version: int) -> str:
    texts = _cut(old_text)
    old: dict[str, list[_Section]] = defaultdict(list)
    new: dict[str, list[_Section]] = defaultdict(list)
    for by_kind, source in (old, _sections(old_recipe)), (new, sections):
        for section in source:
            by_kind[section.kind].append(section)
    as_written = tomllib.loads(old_text)
    old[""][0].values["format"] = str(as_written["format"])
    if "start" not in as_written:
        old[""][0].values.pop("start", None)

    kinds, sequence = list(texts), list(_NEW_KEYS)
    for place, kind in enumerate(sequence):
        if kind not in kinds:
            kinds.insert(kinds.index(sequence[place - 1]) + 1, kind)
    written = []
    for kind in kinds:
        if kind not in texts and old[kind] == new[kind]:
            continue  # written in a way that is not cut out, such as an inline table
        own = texts.get(kind, [])
        if kind == "stage":
            named = {name.strip(): text for text in own for name in tomllib.loads(text)["stage"]}
            own = [named.get(stage, "") for stage in old_recipe.stages]
        known = list(zip(old[kind], own, strict=False))
        for section, match in zip(new[kind], _matched(new[kind], known), strict=True):
            if match is None or not match[1]:
                if section.values:
                    written.append(_written(section))
            elif kind != "stage" or section.values or (version == 2 and not match[0].values):
                written.append(_edited(match[1], match[0], section, version))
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


def _edited(text: str, old: _Section, new: _Section, version: int) -> str:
    # A key at its default, such as `weight = 1`, is in neither section, yet an older zwtui would refuse it.
    barred = {key for key in _NEW_KEYS[new.kind] if version == 1 and re.search(rf"(?m)^\s*{key}\b", text)}
    if (old.header, old.values) == (new.header, new.values) and not barred:
        return text
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    header = re.search(f"^{_HEADER.pattern}.*\\n", text, re.MULTILINE | re.VERBOSE) if new.header else None
    top, body = (text[: header.end()], text[header.end() :]) if header else ("", text)
    if header and old.header != new.header:
        top = top[: header.start(1)] + new.header + top[header.end(1) :]
    try:
        table = tomlkit.parse(body)
        for key in {**old.values, **new.values, **dict.fromkeys(barred)}:
            was, now = old.values.get(key), new.values.get(key)
            if key == "wait" and was != now:
                table.pop("product", None)  # the limits under a heading of their own, [product.wait]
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
    return top + table.as_string()
