from __future__ import annotations

import shlex
import sys
import tempfile
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Any

import typer

from metaheur.cli.arguments import Changes, ProblemName, ReaderOptions, assignments
from metaheur.config.loading import load_algorithm, read_problem
from metaheur.config.naming import find_class
from metaheur.errors import ConfigError, MetaheurError, suggest

if TYPE_CHECKING:
    from metaheur.testing.cases.driver import Options
    from metaheur.testing.suite import Check


def check(
    problem: ProblemName,
    instance: Annotated[
        str | None,
        typer.Argument(metavar="[INSTANCE]", help="Without it, many small random instances."),
    ] = None,
    algorithm: Annotated[
        str | None,
        typer.Option(
            "-a", "--algorithm", metavar="PRESET|FILE.toml", help="Check this config's parts."
        ),
    ] = None,
    changes: Changes = None,
    options: ReaderOptions = None,
    part: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Check only this part.")
    ] = None,
    examples: Annotated[
        int | None, typer.Option(min=1, help="Cases for each part: 100; on an instance, 1 to 20.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Chooses the cases.")] = 0,
    replay: Annotated[
        str | None, typer.Option(metavar="CASE", help="Run only this case, from a failure.")
    ] = None,
) -> None:
    """Test a problem's parts against the laws of their interfaces."""
    from hypothesis.configuration import set_hypothesis_home_dir

    from metaheur.testing.cases.values import size
    from metaheur.testing.suite import config_checks, registered_checks

    cls = find_class("problems", problem)
    if algorithm or changes:
        method = load_algorithm(cls, algorithm or "default", assignments(changes, "--set"))
        checks = config_checks(problem, method)
    else:
        checks = registered_checks(problem)
    named = [_find(problem, checks, name) for name in part or ()]
    if replay and len(named) != 1:
        raise ConfigError("--replay needs the one --part that the case belongs to")
    if options and not instance:
        raise ConfigError("-p is for reading an instance, and none is given")
    subject = read_problem(cls, instance, **assignments(options, "-p")) if instance else None

    again = ["metaheur", "check", problem, *filter(None, [instance])]
    for flag, values in (("-a", [algorithm]), ("--set", changes), ("-p", options)):
        again += [word for value in values or () if value for word in (flag, value)]
    examples = examples or (min(20, 1 + 10_000 // max(1, size(subject))) if instance else 100)
    settings: Options = {"examples": examples, "seed": seed, "replay": replay}
    with tempfile.TemporaryDirectory() as home:
        set_hypothesis_home_dir(home)  # Or it leaves a folder in the working directory.
        try:
            status = _run_all(list(chain(*named)) or checks, subject, settings, again)
        finally:
            set_hypothesis_home_dir(None)
    raise typer.Exit(status)


def _find(problem: str, checks: list[Check], name: str) -> list[Check]:
    """The checks of that name; for `file.py:Class`, of that class, be it among them or not."""
    from metaheur.testing.suite import reference_check

    if found := [one for one in checks if one.name in (name, name.rpartition(":")[2])]:
        return found
    if ":" in name:
        return [reference_check(problem, name)]
    known = [one.name for one in checks]
    raise ConfigError(f"there is no part {name!r} to check; {suggest(name, known)}")


def _run_all(checks: list[Check], subject: Any, settings: Options, again: list[str]) -> int:
    """Print a line for each check, then the failures; return the exit status."""
    from metaheur.testing import LawViolation
    from metaheur.testing.cases.driver import Unfit

    failures: dict[object, str] = {}
    skips: list[Unfit] = []
    lines: list[str] = []
    passed, width = 0, max(len(one.label) for one in checks)
    for one in checks:
        try:
            tally = one(subject, **settings)
        except Unfit as error:
            skips.append(error)
            verdict, detail = "skipped", str(error)
        except LawViolation as error:
            verdict, detail = "FAILED", f"{error.part} breaks the law {error.law!r}"
            token, error.replay = error.replay, None
            command = shlex.join([*again, "--part", one.name, "--replay", token or ""])
            text = f"{error}\n  replay     {command}" if token else str(error)
            failures.setdefault((error.part, error.law), text)  # Others may trip on the same fault.
        except MetaheurError as error:
            if settings.get("replay"):
                raise
            verdict, detail = "FAILED", "it cannot be loaded"
            failures.setdefault(str(error), str(error))
        else:
            passed += 1
            verdict, detail = "ok", f"laws {len(tally)}, tests {sum(tally.values()):,}"
            if one.kind == "neighbourhoods" and "copy" not in tally:
                detail += "; but it never had a move"
            elif "sweep" in tally and tally.get("local-optimum", 0) < settings["examples"]:
                detail += "; few moves were left to judge its sweep by, so name an instance too"
        lines.append(f"{verdict:<8} {one.label:<{width}}  {detail}")
        if passed or failures:  # If nothing at all can run, one message says why.
            print(*lines, sep="\n", flush=True)
            lines.clear()
    if not passed and not failures:
        raise skips[0]
    for text in failures.values():
        print(f"\n{text}", file=sys.stderr)
    print(f"\n{passed} passed, {len(checks) - passed - len(skips)} failed, {len(skips)} skipped")
    return 1 if failures else 0
