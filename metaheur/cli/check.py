from __future__ import annotations

import shlex
import sys
import tempfile
from collections import Counter
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Any

import typer

from metaheur.cli.arguments import Changes, ProblemName, ReaderOptions, assignments
from metaheur.config.loading import load_algorithm, read_problem
from metaheur.config.naming import find_class
from metaheur.errors import ConfigError, MetaheurError, suggest
from metaheur.interfaces.part import offers

if TYPE_CHECKING:
    from metaheur.testing.cases.driver import Options
    from metaheur.testing.suite import Check


def check(
    problem: ProblemName,
    instance: Annotated[
        str | None,
        typer.Argument(metavar="[INSTANCE]", help="Tried after the small random instances."),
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
        int | None,
        typer.Option(min=1, help="Cases for a part: 100. Searches and large instances get fewer."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Chooses the cases.")] = 0,
    replay: Annotated[
        str | None, typer.Option(metavar="CASE", help="Run only this case, from a failure.")
    ] = None,
    waive: Annotated[
        list[str] | None,
        typer.Option(metavar="LAW=REASON", help="Do not hold the parts to this law, and say why."),
    ] = None,
    verbose: Annotated[
        bool, typer.Option("-v", "--verbose", help="List each law with its cases and moves.")
    ] = False,
) -> None:
    """Test a problem's parts against the laws of their interfaces."""
    from hypothesis.configuration import set_hypothesis_home_dir

    from metaheur.testing.cases.driver import WAIVERS, check_waivers
    from metaheur.testing.suite import config_checks, registered_checks

    waived = {law.strip(): reason for law, _, reason in (w.partition("=") for w in waive or ())}
    check_waivers(waived)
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
    for flag, values in (
        ("-a", [algorithm]),
        ("--set", changes),
        ("-p", options),
        ("--waive", waive),
    ):
        again += [word for value in values or () if value for word in (flag, value)]
    problems = [cls, subject] if instance and offers(cls, "small_instances") else subject
    settings: Options = {"examples": examples or 100, "seed": seed, "replay": replay}
    settings["waive"] = waived
    if named:
        settings["compiled"] = True
    with tempfile.TemporaryDirectory() as home:
        set_hypothesis_home_dir(home)  # Or it leaves a folder in the working directory.
        WAIVERS.disabled = True  # They are listed with each part.
        try:
            status = _run_all(list(chain(*named)) or checks, problems, settings, again, verbose)
        finally:
            WAIVERS.disabled = False
            set_hypothesis_home_dir(None)
    raise typer.Exit(status)


def _find(problem: str, checks: list[Check], name: str) -> list[Check]:
    """The checks of that name; for `file.py:Class`, of that class, be it among them or not."""
    from metaheur.testing.suite import reference_check

    short = name.rpartition(":")[2]
    if found := [c for c in checks if c.name in (name, short) or c.name.endswith(f":{name}")]:
        return found
    if ":" in name:
        return [reference_check(problem, name)]
    known = [one.name for one in checks]
    raise ConfigError(f"there is no part {name!r} to check; {suggest(name, known)}")


def _run_all(
    checks: list[Check], problems: Any, settings: Options, again: list[str], verbose: bool
) -> int:
    """Print a line for each check, then the failures; return the exit status."""
    from metaheur.testing import LawViolation
    from metaheur.testing.cases.attempts import Unfit

    failures: dict[object, str] = {}
    skips: list[Unfit] = []
    lines: list[str] = []
    uncompiled: list[str] = []
    verdicts: Counter[str] = Counter()
    width = max(len(one.label) for one in checks)
    for one in checks:
        below: list[str] = []
        try:
            report = one(problems, **settings)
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
            if not settings.get("compiled", one.compiles) and report.skipped.pop("compiled", ""):
                uncompiled.append(one.name)
            idle = one.kind == "neighbourhoods" and "in-place" in report.skipped
            verdict, detail = "untried" if idle else "ok", report.summary()
            below = [*(report.table() if verbose else ()), *report.remarks()]
        verdicts[verdict] += 1
        lines += [f"{verdict:<8} {one.label:<{width}}  {detail}", *(" " * 11 + b for b in below)]
        if verdicts.total() > len(skips):  # If nothing at all can run, one message says why.
            print(*lines, sep="\n", flush=True)
            lines.clear()
    if len(skips) == len(checks):
        raise skips[0]
    if uncompiled:
        print(f"\nNot compiled, unless named with --part: {', '.join(uncompiled)}")
    for text in failures.values():
        print(f"\n{text}", file=sys.stderr)
    totals = f"{verdicts['ok']} passed, {verdicts['FAILED']} failed, {len(skips)} skipped"
    print(f"\n{totals}" + f", {verdicts['untried']} untried" * bool(verdicts["untried"]))
    return 1 if failures else 0
