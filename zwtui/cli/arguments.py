"""The flags of the three commands."""

import argparse
from collections.abc import Sequence
from typing import NoReturn

from zwtui.engine.errors import InputError
from zwtui.engine.names import quoted
from zwtui.version import __version__

DEFAULT_TOP = 20
DEFAULT_TIME_LIMIT = 60.0
_DESCRIPTIONS = {
    "explore": "Explore zero-wait batch schedules: edit a recipe, and see its sequences ranked and charted.",
    "rank": "List the best sequences of a recipe. On ctrl+c, print the best so far.",
    "show": "Print the chart, slack and timetable of one sequence, by default the best.",
}
_COMMANDS = """commands (each has its own --help):
  zwtui rank FILE       list the best sequences
  zwtui show FILE       chart, slack and timetable of one sequence

exit codes: 0 a result, 1 no sequence meets the rules, 2 bad input or usage"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) < 19 and int(text)):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number of 1 or more")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{quoted(text)} is not a number of seconds")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    command = argv[0] if argv and argv[0] in ("rank", "show") else "explore"
    explores = command == "explore"
    parser = _Parser(
        prog="zwtui" if explores else f"zwtui {command}",
        usage="%(prog)s " + ("[FILE]" if explores else "FILE") + " [options]",
        description=_DESCRIPTIONS[command],
        epilog=_COMMANDS if explores else None,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(command=command, format="table", top=None, all=False, time_limit=None)
    about_file = "a table, workbook, benchmark or plant file; - for standard input"
    parser.add_argument("file", metavar="FILE", nargs="?" if explores else None, help=about_file)
    parser.add_argument("--version", action="version", version=f"zwtui {__version__}")
    parser.add_argument("--ascii", action="store_true", help="write nothing but ASCII to the screen")
    parser.add_argument(
        "--by", default="makespan", metavar="WHAT", help="makespan (the default), idle or idle:STAGE"
    )
    if command == "rank":
        length = parser.add_mutually_exclusive_group()
        length.add_argument(
            "--top", type=_count, metavar="K", help=f"how many to list ({DEFAULT_TOP} by default)"
        )
        length.add_argument("--all", action="store_true", help="list every sequence, up to 3,628,800")
    if command == "show":
        parser.add_argument("--sequence", metavar="A,B,C", help="the sequence to show")
    if not explores:
        about_limit = f"stop the search then ({DEFAULT_TIME_LIMIT:g} by default; inf for never)"
        parser.add_argument("--time-limit", type=_seconds, metavar="SECONDS", help=about_limit)
        parser.add_argument("--format", choices=("table", "csv", "json"), help="table by default")

    reading = parser.add_argument_group("reading")
    reading.add_argument(
        "--transpose", action="store_true", help="swap products and stages from how they are read"
    )
    reading.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook, by name or number")
    reading.add_argument(
        "--instance", metavar="NAME_OR_NUMBER", help="the instance or table of a file with several"
    )
    reading.add_argument("--ignore", metavar="COLUMN", action="append", default=[], help="leave a column out")
    reading.add_argument(
        "--decimal", choices=("point", "comma"), help="the decimal mark, for figures like 1,250"
    )
    reading.add_argument("--encoding", metavar="NAME", help="the text's encoding, such as cp1250")
    rules = parser.add_argument_group("rules")
    rules.add_argument("--first", metavar="P", help="start with P")
    rules.add_argument("--last", metavar="P", help="end with P")
    rules.add_argument(
        "--never", metavar="P,Q", action="append", default=[], help="Q never directly follows P"
    )
    rules.add_argument(
        "--always", metavar="P,Q", action="append", default=[], help="Q directly follows every P"
    )
    return parser.parse_args(argv if explores else argv[1:])
