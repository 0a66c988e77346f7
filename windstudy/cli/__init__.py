"""The command line. Each command imports what it needs, so that a quick one stays quick."""

import gc
import sys
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from windstudy.cli.status import FAILED, guarded, interrupts, tell
from windstudy.garbage import sweep_seldom
from windstudy.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Studies = Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files in YAML.")]
Formats = Annotated[
    str,
    typer.Option(
        "--format", help="Any of html, pdf and xlsx, with commas; or none, for results.json alone."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, max=1024, metavar="N", help="Processes. The default is one a core."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 2 on any warning.")]
ALL_FORMATS = "html,pdf,xlsx"


def _command(function: Callable[..., int | None]) -> None:
    """Register a function that returns its exit status."""

    @wraps(function)
    def exiting(**options: object) -> NoReturn:
        try:
            status = guarded(partial(function, **options))
        except KeyboardInterrupt:
            tell("Stopped.")
            status = FAILED
        raise typer.Exit(status)

    app.command(function.__name__.rstrip("_"))(exiting)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"windstudy {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Wind farm design under uncertainty. Exit status 0 is done, 2 is a mistake in the input, and
    1 is anything else."""


@_command
def run(
    studies: Studies,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Where to write; several studies get a folder each in it. "
            "The default is reports/<study name>.",
        ),
    ] = None,
    formats: Formats = ALL_FORMATS,
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**63 - 1, metavar="N", help="In place of the study's.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    strict: Strict = False,
) -> int:
    """Run studies and write their reports."""
    from windstudy.cli.batch import run_studies

    return run_studies(studies, out, formats, seed, jobs, scheduler, strict)


@_command
def check(studies: Studies, strict: Strict = False, jobs: Jobs = None) -> int:
    """List every mistake and warning in some studies, and estimate their time and memory."""
    from windstudy.cli.checking import check_study

    return max(guarded(partial(check_study, path, strict, jobs)) for path in studies)


@_command
def init(
    example: Annotated[
        str | None, typer.Argument(help="An example's name. The default is starter.")
    ] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="The default is this folder.")
    ] = None,
) -> None:
    """Write a commented study to start from."""
    from windstudy.cli.commands import copy_example

    copy_example(example, folder)


@_command
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Holds a results.json.")],
    formats: Formats = ALL_FORMATS,
) -> None:
    """Render a report again from its results.json, with no search."""
    from windstudy.cli.output import render_again

    render_again(folder, formats)


@_command
def diff(
    first: Annotated[Path, typer.Argument(metavar="DIR", help="The earlier run.")],
    second: Annotated[Path, typer.Argument(metavar="DIR", help="The later run.")],
    tolerance: Annotated[
        str, typer.Option(help="The relative difference to allow, such as 0.1% or 0.001.")
    ] = "0.01%",
) -> int:
    """Say which inputs and figures differ between two runs. Exit with 1 past the tolerance."""
    from windstudy.cli.commands import compare_runs

    return compare_runs(first, second, tolerance)


@_command
def import_(
    system: Annotated[Path, typer.Argument(help="A windIO wind energy system.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="STUDY", help="The file to write. The default is standard output."),
    ] = None,
) -> None:
    """Turn a windIO wind energy system into a study."""
    from windstudy.cli.commands import import_system

    import_system(system, out)


@_command
def turbines() -> None:
    """List the built-in turbines."""
    from windstudy.cli.commands import list_turbines

    list_turbines()


@_command
def schema() -> None:
    """Print the study format as JSON Schema, for completion in an editor."""
    from windstudy.cli.commands import print_schema

    print_schema()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a legacy console cannot show every name
            stream.reconfigure(errors="replace")
    sweep_seldom()
    interrupts.listen()
    try:
        app(prog_name="windstudy")
    finally:
        gc.freeze()  # spares the sweep at exit
