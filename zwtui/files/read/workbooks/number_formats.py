"""What a number in an Excel workbook stands for, which only its cell's format tells."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from zwtui.files.read.workbooks.sheet import dated

NumberReader = Callable[[float], object]
# Files give these formats by number alone. Each code here shows the same kind of thing as the real one.
_BUILT_IN = {
    **dict.fromkeys((5, 6, 7, 8, 42, 44), "$0"),
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17), "d-m-y"),
    **dict.fromkeys((18, 19, 20, 21, 22, 45, 47), "h:mm:ss"),
    # The East Asian ones. 34, 35, 52, 53, 55 and 56 are days in Japan and Korea, and times in China.
    **dict.fromkeys((*range(27, 32), *range(34, 37), *range(50, 59)), "d-m-y"),
    **dict.fromkeys((32, 33), "h:mm:ss"),
    46: "[h]:mm:ss",
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]')


def format_code(number: int, own_codes: dict[int, str]) -> str:
    return own_codes.get(number) or _BUILT_IN.get(number, "")


def shows_amount(code: str) -> bool:
    """Whether the format shows money or a percentage. `[$-409]` only names a language."""
    return bool(re.search(r"[%€£¥]|\$(?!-)", code))


def time_reader(code: str, day_0: datetime) -> NumberReader | None:
    """The function from a number of days to the duration or date that this format shows, if it shows one."""
    fields = _LITERAL.sub("", code.casefold()).partition(";")[0]
    if not re.search("[dmyhs]", fields):
        return None
    is_elapsed, shows_time = "[" in fields, bool(re.search("[hs]", fields))

    def read(days: float) -> object:
        try:
            span = timedelta(days)
            return span if is_elapsed else dated(day_0, span, shows_time)
        except (OverflowError, ValueError):
            return days

    return read
