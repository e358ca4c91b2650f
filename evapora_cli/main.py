"""The entry point: gathers the commands, and turns refusals into messages."""

import sys
from importlib import import_module

import typer

from evapora.errors import EvaporaError

# Each has a `register(app)`, and imports numpy and the rest only inside its commands,
# so that --help is quick.
COMMAND_MODULES = ("serve", "read", "eto", "train", "study", "forecast", "district", "registry")

app = typer.Typer(
    help="Reference evapotranspiration (ETo) from station records.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _name in COMMAND_MODULES:
    import_module(f"evapora_cli.{_name}").register(app)


def main() -> None:
    """Run the command line."""
    try:
        app()
    except (EvaporaError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
