"""Following a page as a reader would: files are saved, commands run, and output compared."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from support.command import metaheur
from support.data import DATA, ROOT

DOCS = ROOT / "docs"
BLOCK = re.compile(
    r'^```(\w+)(?: title="([^" ]+)(?: \(replace (\w+)\))?")?\n(.*?)^```', re.M | re.S
)
# Files that a reader would download. Without the public data, a command that names one is left out.
PUBLIC = {
    "germany50.txt": "sndlib",
    "Geant2012.graphml": "topologyzoo",
    "cap131.txt": "ufl",
    "b13.stp": "steinlib",
    "G22.txt": "gset",
    "tai40a.dat": "qaplib",
    "scp41.txt": "scp",
    "pcb442.tsp": "tsplib",
    "ta051.txt": "flowshop",
    "d10200.txt": "gap",
}


def follow(page, commands=True, **names):
    """The output of each command. A block with a title is added to that file, or patches it.

    Other Python blocks run in one namespace, which starts with `names`.
    """
    outputs = []
    for language, name, replaced, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name and language == "diff":
            patch(Path(name), text)
        elif name:
            before = Path(name).read_text() if Path(name).exists() else ""
            kept = before[: before.index(f"    def {replaced}(")] if replaced else before
            Path(name).write_text(kept + text)
        elif not commands:
            continue
        elif language == "console":
            outputs += [run(*session.splitlines()) for session in text.split("$ ")[1:]]
        elif language == "sh":
            outputs += [run(line) for line in text.splitlines() if line.startswith("metaheur ")]
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
            outputs.append("")
    return outputs


def patch(path, diff):
    text = path.read_text()
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        assert text.count(old) == 1, hunk
        text = text.replace(old, new)
    path.write_text(text)


def run(command, *shown):
    program, *arguments = shlex.split(command, comments=True)
    for name in PUBLIC.keys() & arguments:
        if not DATA.is_dir():
            return ""
        shutil.copy(next((DATA / PUBLIC[name]).rglob(name)), name)
    status, out, err = metaheur(*arguments) if program == "metaheur" else tool(program, *arguments)
    assert status == any("breaks the law" in line for line in shown), f"{command}\n{out}{err}"
    for line in shown:
        if not line.startswith(" "):  # Which of the smallest cases is shown may vary.
            assert " ".join(line.split()) in " ".join((out + err).split())
    return out


def tool(*arguments):
    done = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr
