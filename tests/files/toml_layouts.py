"""The same data in any of TOML's layouts, chosen at random."""

import json


def pruned(value):
    """Without its empty lists and tables, which need not be written."""
    if isinstance(value, dict):
        return {key: kept for key, item in value.items() if (kept := pruned(item)) not in ({}, [])}
    return list(map(pruned, value)) if isinstance(value, list) else value


def is_rows(value):
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


class Layout:
    """`lines` pairs each line, which a comment makes unique, with the path of the data that it spells."""

    def __init__(self, random, data):
        self._random = random
        own, sections = self._table((), (), pruned(data))
        lines = [("", None), *own, *(line for section in sections for line in section)]
        self.lines = [(f"{text}  # {n} [\"'", path) for n, (text, path) in enumerate(lines)]
        line_end = random.choice(["\n", "\r\n"])
        spaced = [random.choice(["", "", line_end]) + text for text, _ in self.lines[1:]]
        self.text = line_end.join([self.lines[0][0], *spaced]) + random.choice(["", line_end])

    def _key(self, keys):
        spelt = [
            self._random.choice([json.dumps(key), key if key.isascii() and key.isalnum() else f"'{key}'"])
            for key in keys
            if isinstance(key, str)
        ]
        return self._random.choice([".", " . "]).join(spelt)

    def _inline(self, value):
        if isinstance(value, dict):
            return "{" + ", ".join(self._pairs((), value)) + " }"
        if isinstance(value, list):
            return "[" + self._random.choice([",", " , "]).join(map(self._inline, value)) + "]"
        if isinstance(value, str):
            return self._random.choice([json.dumps(value), f"'''{value}'''"])
        return str(value).lower()

    def _pairs(self, keys, table):
        for key, value in table.items():
            if isinstance(value, dict) and self._random.random() < 0.5:
                yield from self._pairs((*keys, key), value)
            else:
                yield f"{self._key((*keys, key))}={self._inline(value)}"

    def _table(self, heading, path, table):
        """Its lines under `heading`, and its own sections, which those of its other keys interleave."""
        own, groups = [], []
        for key, value in self._random.sample(list(table.items()), len(table)):
            here, chance = (*path, key), self._random.random()
            start = f"{self._key(here[len(heading) :])} = "
            if isinstance(value, dict) and chance < 0.7:
                has_heading = chance < 0.4
                lines, below = self._table(here if has_heading else heading, here, value)
                if not has_heading:
                    own += lines
                elif lines or chance < 0.2:
                    below = [[(f"[{self._key(here)}]", here), *lines], *below]
                groups.append(below)
            elif is_rows(value) and chance < 0.6:
                groups.append([])
                for place, row in enumerate(value):
                    lines, below = self._table((*here, place), (*here, place), row)
                    groups[-1] += [[(f"[[ {self._key(here)} ]]", (*here, place)), *lines], *below]
            elif isinstance(value, list) and self._random.random() < 0.5:
                items = [(f"  {self._inline(item)},", (*here, place)) for place, item in enumerate(value)]
                own += [(start + "[", here), *items, ("]", here)]
            else:
                own.append((start + self._inline(value), here))
        sections = []
        while groups := [group for group in groups if group]:
            sections.append(self._random.choice(groups).pop(0))
        return own, sections
