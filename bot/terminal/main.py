"""The entry point. Each branch imports only what it needs, so that a calculation starts fast."""

import argparse
import gc
import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from keyword import iskeyword
from pathlib import Path

from handlers.reply.errors import UserError
from handlers.version import __version__

TOOLS = {
    "serve": "run the Slack app",
    "sandbox": "try it in a browser, with no Slack",
    "start": "serve where Slack's tokens are set, else open the sandbox",
    "manifest": "print the Slack app manifest",
    "doctor": "check the set-up",
    "export": "write a workspace's records as JSON Lines",
    "import": "copy a SQLite store into the empty database that DATABASE_URL names",
    "purge": "delete all of a workspace's records",
    "rekey": "encrypt the stored tokens with the first of the keys",
}

BAD_INPUT = 2


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments and arguments[0] in TOOLS:
            name = arguments[0] + "_" * iskeyword(arguments[0])
            tool = getattr(import_module("bot.terminal.tools"), name)
            parser = argparse.ArgumentParser(
                f"altbot {arguments[0]}", description=TOOLS[arguments[0]]
            )
            return int(tool(parser, arguments[1:]) or 0)
        with _no_garbage_collection():
            _calculate(_parser().parse_intermixed_args(arguments))
    except UserError as error:
        print(error, file=sys.stderr)
        for choice in error.choices:
            print(f"  {choice.label}: add {choice.keys}", file=sys.stderr)
        for offer in error.offers:
            print(f"Try: altbot {offer}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    return 0


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """One calculation leaves little garbage, and looking for it would be a fifth of the run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "altbot",
        description="Accelerated life test calculations. `altbot help` lists them.",
        epilog="other commands:\n" + "\n".join(f"  {name:<10}{job}" for name, job in TOOLS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("text", nargs="*", help="such as: af arrhenius ea=0.7 tuse=30 tstress=100")
    parser.add_argument("--json", action="store_true", help="print exact results as JSON")
    parser.add_argument(
        "--file",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help="the data for fit or degradation, and again for a file of stress profiles",
    )
    parser.add_argument("--plots", type=Path, metavar="DIR", help="save the charts")
    parser.add_argument("--pdf", type=Path, metavar="PATH", help="save the report")
    parser.add_argument("--csv", type=Path, metavar="PATH", help="save the table or template")
    parser.add_argument("--version", action="version", version=__version__)
    return parser


def _calculate(options: argparse.Namespace) -> None:
    from bot.terminal import files
    from bot.terminal.progress import progress
    from handlers.run.intake import read

    text = " ".join(map(_requoted, options.text)) or "help"
    task = files.with_data(read(text), options.file)
    with progress(task.command.slow):
        answer = files.answer_and_save(task, plots=options.plots, pdf=options.pdf, csv=options.csv)
    if options.json:
        print(json.dumps(answer.as_json(), indent=2, allow_nan=False))
    else:
        from bot.terminal.text import show

        show(answer, options.file)


def _requoted(argument: str) -> str:
    """The shell took the quotes off `note="a=b"` and `sheet="Lot 7"`: put them back."""
    from handlers.grammar.statement import QUOTES, Token

    pair = re.fullmatch(r"([A-Za-z]\w*)=(.*)", argument, re.DOTALL)
    if not pair or pair[2][:1] in QUOTES:
        return argument
    is_note = pair[1].lower() == "note"
    is_name = pair[2][0].isalpha() and " " in pair[2] and "=" not in pair[2]
    # `note=two words` arrives as two arguments, and must stay open for the second.
    needs_quotes = (is_note and re.search(rf"[\s={QUOTES}]", pair[2])) or is_name
    return str(Token(pair[1], pair[2], quoted=True)) if needs_quotes else argument
