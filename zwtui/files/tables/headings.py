"""What the words in headings and labels mean."""

import re
from collections.abc import Iterable

from zwtui.engine.times import unit_named


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(f"(?:{alternatives})s?")


_NUMBERED = "(?: (?:name|id|no|nr|number|code))?"
PRODUCT = _words(
    "(?:product|job|recipe|item|article|material|grade|colou?r|produkte?|artikel|rezept|auftrag|produit"
    f"|producto|prodotto|produto){_NUMBERED}|name|nom|nombre"
)
IDENTIFIER = _words(f"id|no|nr|number|index|#|sku|code|key|unnamed 0|(?:order|lot|batch|task){_NUMBERED}")
STAGE = _words(
    "(?:stage|machine|unit|step|operation|equipment|station|vessel|process|resource|stufe|maschine|anlage"
    f"|schritt|[ée]tape|etapa|m[áa]quina|fase){_NUMBERED}"
)
STEP_ORDER = _words(f"(?:step|operation|op|sequence|seq|position|order|stage){_NUMBERED}")
TIME = _words("(?:(?:processing|process|proc|p) ?)?(?:time|duration)|value|p|t|zeit|dauer|dur[ée]e|tiempo")
BATCHES = _words("(?:(?:number|no|nr|n|num|#) (?:of )?)?batches|batch count|count|chargen")
TOTAL = _words(
    "(?:grand |sub|row |column )?(?:total|sum|summe|gesamt|gesamtzeit|somme|suma|totale|totaal|σ)"
    "(?: (?:processing )?(?:time|duration|hour))?|(?:cycle|batch|lead|throughput|residence) ?time"
)
SUMMARY = _words("average|avg|mean|median|min|max|minimum|maximum|mittelwert|makespan")
REMARK = _words("note|comment|remark|description|bemerkung(?:en)?|kommentar|notiz")
OTHER = _words(
    "due(?: ?(?:date|time))?|deadline|date|release ?(?:date|time)|arrival(?: time)?|priority|prio|weight"
    "|(?:unit )?(?:cost|price)|profit|revenue|qty|quantity|amount|demand|volume|(?:batch|lot) ?size|size"
    "|yield|temperature|temp|customer|family|category|type|group|status|rank|year|week|menge|preis|termin"
    r"|ph|run|.* ?%|\w+ (?:no|nr|id|code|number)"
)
PLANT_DETAIL = _words("batches|(?:changeover|change over|cleaning|set ?up|transfer)(?: time)?")
STAGE_LABEL = re.compile(r"(?:p )?(?:m|s|mc|op|machine|stage|step|unit|station|maschine|stufe) ?\d+")
PRODUCT_LABEL = re.compile(r"(?:j|p|job|product|produkt) ?(?:\d+|(?<= )[a-z])")

_UNIT_SUFFIX = re.compile(
    r"(.*?)(?:\s*[(\[]\s*(?:in )?([^()\[\]]+?)\s*[)\]]|(?:\s+in\s+|\s*[,/]\s*|[_ ])(\w+\.?))"
)
_OTHER_UNIT = re.compile(
    r"[(\[](?:kg|g|t|tons?|lbs?|l|ml|m3|m³|gal|°[cf]|%|[€$£]|eur|usd|bar|rpm|kwh?)[)\]]$"
)
_LONGEST_HEADING = 200
MINUTES_AND_SECONDS = re.compile(r"\b(?:m|mm|min):s", re.IGNORECASE)
UNKNOWN_UNIT = re.compile(r"[(\[](?:weeks?|wks?|months?|years?|shifts?|ms|m)[)\]]$")


def _unit(word: str) -> str | None:
    if re.fullmatch(r"(?:h|hh|m|mm|min):[a-z:]+", word, re.IGNORECASE):
        return "h" if word[0] in "hH" else "min"
    # One capital is a tag, as in `Dryer (D)`, and `m` could be metres.
    return None if len(word) == 1 and word not in "shd" else unit_named(word)


def split_unit(heading: str) -> tuple[str, str | None]:
    """`Mixing (h)` as `Mixing` and `h`."""
    match = len(heading) < _LONGEST_HEADING and _UNIT_SUFFIX.fullmatch(heading)
    if match and match[1] and not re.search(r"\w\(s\)$", heading) and (unit := _unit(match[2] or match[3])):
        return match[1], unit
    return heading, None


def bare_unit(text: str) -> str | None:
    """The unit of a cell that holds nothing else, such as `[min]`."""
    return _unit(text.strip("()[] ").removeprefix("in "))


def unit_in_title(text: str) -> str | None:
    found = re.findall(r"(?:\bin |[(\[]|\bunits?\W+)([a-z]+)\b", text, re.IGNORECASE)
    return next(filter(None, map(_unit, found)), None)


def means(pattern: re.Pattern[str], heading: str) -> bool:
    plain = split_unit(heading)[0].casefold()
    return bool(pattern.fullmatch(re.sub(r"[\s_.:-]+", " ", plain).strip()))


def all_mean(pattern: re.Pattern[str], headings: Iterable[str]) -> bool:
    """Whether there are labels, and all but totals and batch counts fit the pattern."""
    labels = [text for text in headings if not (means(TOTAL, text) or means(BATCHES, text))]
    return bool(labels) and all(means(pattern, text) for text in labels)


def corner_word(corner: str) -> str:
    """In `Stage / Product`, the first word is about the rows."""
    return re.split(r"[/\\]", corner)[0]


def is_corner(text: str) -> bool:
    return any(means(pattern, corner_word(text)) for pattern in (PRODUCT, STAGE, IDENTIFIER))


def is_not_a_stage(heading: str) -> bool:
    kinds = (PRODUCT, IDENTIFIER, REMARK, OTHER, SUMMARY)
    return any(means(kind, heading) for kind in kinds) or bool(_OTHER_UNIT.search(heading.casefold()))
