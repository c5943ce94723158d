"""Files that zwtui does not read, known well enough to say what they are."""

import re
from collections import Counter

from zwtui.engine.errors import InputError
from zwtui.files.document import NotATable

_SAMPLE = 20_000
_NAME = r"[A-Za-z_][\w.]{0,60}"
_KINDS = {
    "JSON": r"""\A\s*(?:\{\s*["'][^"'\n]*["']\s*:|\[\s*[\[{]\s*[\d"'\[]|\[[\d\s,.]+\]\s*\Z)""",
    "a web page": r"\A\s*<(?i:!doctype html|html|table)\b",
    "XML": r"\A\s*<(?:\?xml\b|\w+[^<>\n]*>\s*<)",
    "a pointer to a file kept in Git LFS": r"\Aversion https://git-lfs",
    "a model's data (AMPL or MathProg)": r"^[ \t]*(?:set|param)\b[^\n,]*:=[^,\n]*(?:$|;)",
    "a model's data (GAMS)": r"^[ \t]*(?i:table|sets?|parameters?)[ \t]+\w+\([\w, ]+\)[^\n,]*$",
    "a program or a model's data (MiniZinc, OPL, Python or the like)": (
        rf"^[ \t]*(?:[\w\[\]]+ ){{0,3}}{_NAME}(?:\[\w*\])*[ \t]*(?:=|<-)"
        rf"[ \t]*(?:{_NAME}\()?[\[{{][ \t]*(?:$|[\[{{|\d])"
    ),
    "a LaTeX table": r"^[ \t]*\\begin\{tabular",
    "YAML": r"^\w+:[ \t]*\r?\n[ \t]*- [\[\w-]",
}


def refuse_other_notations(text: str) -> None:
    """Asked first, as such files can look enough like a table to be misread."""
    sample = text[:_SAMPLE].replace("\r\n", "\n")
    for kind, pattern in _KINDS.items():
        if re.search(pattern, sample, re.MULTILINE):
            raise NotATable(f"this seems to be {kind}")


def refuse_prose(text: str, error: InputError) -> None:
    """Asked once reading has failed: settings, or mostly words on lines that have no columns in common."""
    lines = [line for line in text[:_SAMPLE].splitlines() if line.strip()]
    if len(lines) > 1 and all(re.match(rf"\s*{_NAME}\s*=", line) for line in lines):
        raise NotATable("this seems to be a list of settings, each as name=value")
    words, figures = (len(re.findall(pattern, text[:_SAMPLE])) for pattern in (r"[^\W\d]{2,}", r"\b\d+\b"))
    widths = Counter(len(re.findall(r"[,;\t|]|\S  ", line)) for line in lines)
    in_columns = max((count for width, count in widths.items() if width), default=0)
    if len(lines) > 10 and words > 3 * max(figures, len(lines)) and in_columns < len(lines) / 3:
        raise NotATable(f"this seems to be running text or a program (as a table: {error})")


def refuse_flexible_shop(text: str) -> None:
    """Asked once reading has failed. Each line counts its operations, and each of those its machines."""
    lines = [line.split() for line in text[: 10 * _SAMPLE].splitlines() if line.strip() and line[0] != "#"]
    jobs = lines[1:-1] or lines[1:]
    if (
        jobs
        and len(lines[0]) in (2, 3)
        and all(map(_lists_choices, jobs[: int(lines[0][0]) if _is_count(lines[0][0]) else 1]))
    ):
        raise NotATable("this seems to be a flexible job shop, with a choice of machines for each operation")


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 7 and int(word) > 0


def _lists_choices(words: list[str]) -> bool:
    at = 1
    for _ in range(int(words[0]) if _is_count(words[0]) else 0):
        if at >= len(words) or not _is_count(words[at]):
            return False
        at += 1 + 2 * int(words[at])
    return at == len(words) > 1
