#!/usr/bin/env python3
"""Checks that a program keeps the promises of an earlier release, or records those of a new one.

    promises.py check PROGRAM RELEASE_FOLDER
    promises.py record PROGRAM RELEASE_FOLDER SCENARIO_FOLDER...

docs/contributing/testing.md describes a release's folder.
"""

import itertools
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# Only these were measured. On the others, a changed result may be a correction.
MEASURED = {"linux", "linux-6.18", "linux-6.12", "linux-6.1"}
SEEDS = range(12)
# The fields whose value says what kind of object they are in.
KINDS = ("kind", "status", "severity")
HAS_EVERY_COMMAND = (platform.system(), platform.machine()) == ("Linux", "x86_64")


def shell(command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, shell=True, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )


def results_of(folder: str) -> list[dict[str, Any]]:
    return json.loads(shell(f"timersim run --format json {folder}").stdout)["results"]


def statements(scenario: str) -> list[str]:
    return [line for line in scenario.splitlines() if line and not line.startswith("#")]


def commands(release: Path) -> Iterator[tuple[int, str]]:
    for line in statements((release / "commands.txt").read_text()):
        status, command = line.split(" ", 1)
        if HAS_EVERY_COMMAND or not re.search(" (exec|fuzz|--on) ", command):
            yield int(status), command


def fields_of(value: Any, path: str) -> Iterator[str]:
    """Gives lines such as `trace.events[armed].value_ns int`."""
    yield f"{path} {type(value).__name__}"
    if isinstance(value, dict):
        for name, field in value.items():
            yield from fields_of(field, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value:
            kind = [item[name] for name in KINDS if isinstance(item, dict) and name in item]
            yield from fields_of(item, f"{path}[{''.join(kind[:1])}]")


# Each of the next four gives facts, a line each. A later program must give every one of them too.


def scenario_facts(_release: Path) -> Iterator[str]:
    for result in results_of("scenarios"):
        if result["status"] != "error":
            yield f"{result['file']} opens"
        if result["profile"] in MEASURED:
            yield f"{result['file']} {result['status']} on {result['profile']}"


def quiz_facts(_release: Path) -> Iterator[str]:
    for result in results_of("sheets"):
        file, score = result["file"], result.get("score", {})
        yield f"{file} has {score.get('total')} blanks"
        if result["profile"] in MEASURED:
            status = shell(f"timersim run {file}").returncode
            yield f"{file} gets {score.get('right')} marks and exit status {status}"
    for sheet in Path("sheets").glob("*.blank.tsim"):
        topic, seed = sheet.name.split(".")[:2]
        for options in (f"--seed {seed} --topic {topic}", f"--seed {seed}"):
            if statements(shell(f"timersim quiz {options}").stdout) == statements(sheet.read_text()):
                yield f"quiz {options} gives {sheet}"


def command_facts(release: Path) -> Iterator[str]:
    for _, command in commands(release):
        yield f"{shell(command).returncode} {command}"


def json_facts(release: Path) -> Iterator[str]:
    lines = [command for _, command in commands(release) if "--format json" in command]
    lines += [
        f"timersim trace --explain --format json --profile {result['profile']} {result['file']}"
        for result in results_of("scenarios")
        if result["profile"] in ("linux", "linux-6.1")
    ]
    for line in lines:
        try:
            yield from fields_of(json.loads(shell(line).stdout), line.split()[1])
        except json.JSONDecodeError:
            print(f"no JSON from: {line}")


RECORDED = {"scenarios.txt": scenario_facts, "quiz.txt": quiz_facts, "json.txt": json_facts}


def check(release: Path) -> bool:
    subprocess.run(["tar", "-xzf", release / "recorded.tar.gz"], check=True)
    parts = [(name, Path(name).read_text().splitlines(), facts) for name, facts in RECORDED.items()]
    parts.append(("commands.txt", [f"{s} {c}" for s, c in commands(release)], command_facts))
    kept = True
    for name, promised, facts in parts:
        if name == "json.txt" and not HAS_EVERY_COMMAND:
            promised = [f for f in promised if not re.match(r"exec|run.results\[skipped", f)]
        broken = sorted(set(promised) - set(facts(release)))
        print(f"{name}: {len(promised) - len(broken)} of {len(promised)} promises kept")
        for fact in broken:
            print(f"  no longer true: {fact}")
        kept = kept and bool(promised) and not broken
    return kept


def wrong_sheets(blank: list[str], right: list[str]) -> Iterator[str]:
    """Gives the right sheet with values of several types in its last blank."""
    at = max(i for i, line in enumerate(blank) if "?" in line)
    answers = re.fullmatch(re.escape(blank[at]).replace(r"\?", "(.+)"), right[at])
    assert answers and answers.lastindex
    start, end = answers.span(answers.lastindex)
    for value in ("987", "987s", "[SIGHUP]", "SIGHUP"):
        yield "\n".join([*right[:at], right[at][:start] + value + right[at][end:], *right[at + 1 :]])


def write_sheets() -> None:
    Path("sheets").mkdir()
    topics = re.findall("one of: (.*)", shell("timersim quiz --help").stdout)[0].split(", ")
    for topic, seed in itertools.product(topics, SEEDS):
        command, stem = f"timersim quiz --topic {topic} --seed {seed}", f"sheets/{topic}.{seed}"
        blank = shell(command).stdout
        right = statements(shell(f"{command} --answers").stdout)
        Path(f"{stem}.blank.tsim").write_text(blank)
        Path(f"{stem}.right.tsim").write_text("\n".join(right))
        for wrong in wrong_sheets(statements(blank), right):
            Path(f"{stem}.wrong.tsim").write_text(wrong)
            if shell(f"timersim run {stem}.wrong.tsim").returncode == 1:
                break


def record(release: Path, scenario_folders: list[Path]) -> None:
    for folder in scenario_folders:
        shutil.copytree(folder, "scenarios", dirs_exist_ok=True, ignore=lambda *_: ["BUILD"])
    write_sheets()
    for name, facts in RECORDED.items():
        Path(name).write_text("".join(f"{fact}\n" for fact in sorted(set(facts(release)))))
    with tarfile.open(release / "recorded.tar.gz", "w:gz", format=tarfile.USTAR_FORMAT) as archive:
        for name in ("scenarios", "sheets", *RECORDED):
            archive.add(name)


def main() -> int:
    if len(sys.argv) < 4 or sys.argv[1] not in ("check", "record"):
        sys.exit(__doc__)
    program, release, *scenario_folders = (Path(word).absolute() for word in sys.argv[2:])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("timersim").symlink_to(program)
        os.environ.update(PATH=scratch + os.pathsep + os.environ["PATH"], PYTHON=sys.executable)
        if sys.argv[1] == "record":
            record(release, scenario_folders)
            return 0
        return 0 if check(release) else 1


if __name__ == "__main__":
    sys.exit(main())
