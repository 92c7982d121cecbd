from __future__ import annotations

import builtins
import importlib.resources
import importlib.util
import keyword
import re
import shutil
from pathlib import Path
from string import Template

from metaheur.config import registry
from metaheur.config.naming import find_class, own_parts
from metaheur.errors import ConfigError, InputError
from metaheur.files import write_text

_HERE = Path(__file__).parent
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
_PART = "src/MODULE/neighbourhood.py"

Files = dict[str, str]


def problem_package(name: str) -> Files:
    """The files, by path, of a package with a small working problem."""
    _check_free("problems", name)
    return _render(_templates("problem"), name, name)


def neighbourhood_package(name: str, problem: str) -> Files:
    """The files of a package with a neighbourhood for an installed problem.

    The problem's package may offer its own `templates/neighbourhood.py.tmpl` to start from.
    Without one, the new part builds on the problem's first neighbourhood.
    """
    if ":" in problem:
        raise ConfigError(f"{problem} is not installed; put the neighbourhood in the same file")
    find_class("problems", problem)
    _check_free("neighbourhoods", f"{problem}.{name}")
    constructions = _own("constructions", problem)
    if not constructions:
        raise ConfigError(f"{problem} has no construction, so a neighbourhood has no solutions")
    entry = registry.entries("problems")[problem][0]
    values = {"problem": problem, "construction": constructions[0]}
    templates = _templates("neighbourhood")
    package = importlib.import_module(entry.module.partition(".")[0])
    if hasattr(package, "__path__") and (
        (own := importlib.resources.files(package) / "templates/neighbourhood.py.tmpl").is_file()
    ):
        templates[_PART] = own.read_text(encoding="utf-8")
    elif bases := _own("neighbourhoods", problem):
        base = registry.entries("neighbourhoods")[f"{problem}.{bases[0]}"][0]
        values |= {"base_module": base.module, "Base": base.attr}
    else:
        raise ConfigError(f"{problem} has no neighbourhood to start from; see the tutorials")
    needs = {"metaheur", registry.package_of(entry)}
    values["needs"] = ", ".join(f'"{package}"' for package in sorted(needs))
    return _render(templates, name, f"{problem}-{name}", **values)


def write_package(files: Files, folder: Path) -> None:
    """Write all of the files or none, into a folder that is new or empty."""
    try:
        is_new = not folder.exists()
        if not is_new and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder}: exists already; choose another folder with -o")
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror or error}") from error
    try:
        for path, text in files.items():
            write_text(folder / path, text)
    except BaseException:
        if is_new:
            shutil.rmtree(folder, ignore_errors=True)
        raise


def _own(kind: str, problem: str) -> list[str]:
    return [name for name in own_parts(kind, find_class("problems", problem)) if ":" not in name]


def _check_free(kind: str, name: str) -> None:
    if found := registry.entries(kind).get(name):
        owner = registry.package_of(found[0])
        raise ConfigError(f"the package {owner} has a {registry.singular(kind)} {name!r} already")


def _templates(kind: str) -> Files:
    root = _HERE / kind
    return {
        path.relative_to(root).as_posix().removesuffix(".tmpl"): path.read_text(encoding="utf-8")
        for path in sorted(root.rglob("*.tmpl"))
    }


def _render(templates: Files, name: str, package: str, **values: str) -> Files:
    if not _NAME.fullmatch(name) or len(name) > 40:
        raise ConfigError(
            f"{name!r:.60} cannot be a name: use up to 40 letters, digits and hyphens, "
            "with a letter first, as in bin-packing"
        )
    module = "metaheur_" + re.sub(r"\W", "_", package.lower())
    if importlib.util.find_spec(module):
        raise ConfigError(f"a package {module} is installed already; choose another name")
    cls = "".join(word[0].upper() + word[1:] for word in re.split("[-_]", name))
    code = [text for path, text in templates.items() if path.endswith(".py")]
    imported = re.findall(r"^(?:from \S+ import|class) (.*)", "\n".join(code), re.MULTILINE)
    taken = {*re.findall(r"(?<!\$)\b\w+", " ".join(imported)), *keyword.kwlist, *dir(builtins)}
    values |= {
        "name": name,
        "module": module,
        "package": module.replace("_", "-"),
        "Class": f"My{cls}" if cls in taken or cls == values.get("Base") else cls,
    }
    return {
        path.replace("MODULE", module).replace("NAME", name): Template(text).substitute(values)
        for path, text in templates.items()
    }
