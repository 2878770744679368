#!/usr/bin/env python3
"""Runs `timersim exec --explore` and `--schedule` on real programs.

Each search is given a number of runs, so that none depends on how busy the machine is.
"""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import PIPE

ROOT = Path.cwd()
RACES = ROOT / "tests/tools/exec/explore/races"
TIMERSIM = str(ROOT / "timersim")
Result = subprocess.CompletedProcess[str]

DEADLOCK = 125
# For each program: what its report must say, and how a replay ends.
FINDINGS = {
    "alarm_then_pause": (
        "If main is held up for 1s between alarm at alarm_then_pause.c:15 and pause at "
        "alarm_then_pause.c:16, SIGALRM comes first, and pause never returns.",
        DEADLOCK,
    ),
    "callback_after_delete": ("exits with status 1 instead of 0", 1),
    "child_ends_first": ("just after fork at child_ends_first.c:20, SIGCHLD comes first", 1),
    "errno_overwritten": ("in the middle of errno_overwritten.c:18, SIGALRM comes first", 1),
    "first_tick_missed": ("the program is still running after", DEADLOCK),
    "flag_cleared_late": ("and main spins for ever", DEADLOCK),
    "green_threads": ("in the middle of green_threads.c:21, SIGVTALRM comes first", 1),
    "handler_set_late": ("the program is killed by SIGALRM", -signal.SIGALRM),
    "lock_in_handler": ("pthread_mutex_lock at lock_in_handler.c:9 never returns", DEADLOCK),
    "lost_wakeup": ("2002 ends first, and pthread_cond_wait at lost_wakeup.c:22 never", DEADLOCK),
    "merged_sigchld": ("sigsuspend never returns", DEADLOCK),
    "negative_timeout": ("poll at negative_timeout.c:15 never returns", DEADLOCK),
    "overruns_not_counted": ("exits with status 1 instead of 0", 1),
    "retried_once": ("retried_once.c:9, and then again, SIGALRM comes first", 1),
    "sleep_as_handshake": ("If process 2002 is held up for 10ms", 1),
    "timers_tie": ("If timer 1 expires before timer 0 at 1s,", 1),
    "torn_time": ("in the middle of torn_time.c:13, SIGALRM comes first", 1),
    "wrong_thread": ("If SIGALRM goes to thread 2002 rather than main", DEADLOCK),
}


def run(*words: str, stdin: str = "", path: str = os.environ["PATH"]) -> Result:
    environment = os.environ | {"PATH": path}
    return subprocess.run(words, input=stdin, capture_output=True, text=True, env=environment)


def shell(script: str, stdin: str = "") -> Result:
    return run("sh", "-c", script, stdin=stdin, path=f"{ROOT}:{os.environ['PATH']}")


def explore(*words: str, runs: int = 1000, stdin: str = "") -> Result:
    return run(TIMERSIM, "exec", "--explore", f"--runs={runs}", *words, stdin=stdin)


def replay(token: str, *words: str) -> Result:
    return run(TIMERSIM, "exec", "--schedule", token, *words)


def found_in(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    assert match, f"no {pattern} in:\n{text}"
    return match[1]


def token_in(report: Result) -> str:
    return found_in(r"--schedule (\S+)", report.stdout)


def compile_race(name: str, output: str, *flags: str) -> str:
    subprocess.run(["cc", "-pthread", *flags, RACES / f"{name}.c", "-o", output], check=True)
    return f"./{output}"


def compile_text(name: str, body: str) -> str:
    headers = ["signal", "stdio", "stdlib", "sys/time", "unistd"]
    Path(f"{name}.c").write_text("".join(f"#include <{h}.h>\n" for h in headers) + body)
    subprocess.run(["cc", "-g", f"{name}.c", "-o", name], check=True)
    return f"./{name}"


def lines_visited(file: str) -> list[str]:
    page = json.loads(found_in(r'(?s)<script id="run"[^>]*>(.*?)</script>', Path(file).read_text()))
    return list(dict.fromkeys(page["source"][step[3] - 1] for step in page["steps"] if step[3]))


def side_by_side(work: Callable[[str], None], names: Iterable[str]) -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(work, names))


def setUpModule() -> None:
    os.chdir(tempfile.mkdtemp(dir=os.environ.get("TEST_TMPDIR")))
    compile_race("alarm_then_pause", "race", "-g")


class Races(unittest.TestCase):
    def check_pair(self, name: str) -> None:
        sentence, status = FINDINGS[name]
        program = compile_race(name, name, "-g")
        report = explore("--jobs=1", "--", program)
        self.assertEqual(report.returncode, 1, name + report.stderr)
        self.assertIn(sentence, report.stdout)
        again = replay(token_in(report), "--", program)
        self.assertEqual(again.returncode, status, name + again.stderr)
        self.assertNotIn("schedule", again.stderr)

        runs = int(found_in(r"Found in run (\d+)", report.stdout))
        fixed = compile_race(name, name + "_fixed", "-DFIXED")
        report = explore("--jobs=1", "--", fixed, runs=runs + 20)
        self.assertEqual(report.returncode, 0, name + report.stdout)
        self.assertIn("no proof", report.stdout)

    def test_each_is_found_and_replayed_and_passes_when_fixed(self) -> None:
        self.assertEqual(sorted(FINDINGS), sorted(file.stem for file in RACES.iterdir()))
        side_by_side(self.check_pair, FINDINGS)

    def test_the_number_of_jobs_makes_no_difference(self) -> None:
        program = compile_race("retried_once", "twice", "-g")
        one, three = (explore(f"--jobs={jobs}", "--", program) for jobs in (1, 3))
        self.assertEqual(one.stdout, three.stdout)
        # The delay is for all of a run's changes together.
        self.assertEqual(explore("--delay=19ms", "--", program, runs=100).returncode, 0)
        self.assertEqual(explore("--delay=20ms", "--", program).returncode, 1)

    def test_no_delay_is_longer_than_asked(self) -> None:
        report = explore("--delay=999ms", "--", "./race", runs=20)
        self.assertEqual(report.returncode, 0)
        self.assertIn("The longest delay was 999ms.", report.stdout)

    def test_a_cpu_limit_is_not_reached_early(self) -> None:
        program = compile_text(
            "limit",
            """void quit(int signal) { _exit(signal); }
            int main(void) {
              signal(SIGVTALRM, quit);
              setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {5}}, NULL);
            }""",
        )
        self.assertEqual(explore("--", program, runs=30).returncode, 0)

    def test_a_loop_that_counts_until_a_timer_fires_repeats(self) -> None:
        program = compile_text(
            "counting",
            """volatile int rang, ready, rounds;
            void ring(int signal) { rang = ready ? signal : -1; }
            int main(void) {
              signal(SIGALRM, ring);
              ualarm(10000, 0);
              for (ready = 1; !rang;) ++rounds;
              printf("%d rounds\\n", rounds);
              return rang < 0;
            }""",
        )
        token = token_in(explore("--", program))
        first, second = (replay(token, "--", program) for _ in range(2))
        self.assertEqual((first.returncode, first.stdout), (1, second.stdout))
        first, second = (replay("v1-x0-l1", "--", program) for _ in range(2))
        self.assertEqual((first.returncode, first.stdout), (0, second.stdout))


class Streams(unittest.TestCase):
    def test_every_run_gets_the_input_and_only_the_breaking_one_is_shown(self) -> None:
        program = compile_text(
            "echo",
            """volatile int rang;
            void ring(int signal) { rang = signal; }
            int main(int count, char** words) {
              signal(SIGALRM, ring);
              alarm(1);
              const int letter = getchar();
              printf("%c %d %s\\n", letter, rang, words[count - 1]);
              return letter != 'x';
            }""",
        )
        same = explore("--", program, runs=20, stdin="x")
        self.assertIn("in 20 runs. The program exits with status 0.", same.stdout)
        self.assertNotIn("x 0", same.stdout)
        self.assertIn("will run many times", same.stderr)

        report = explore("--compare-output", "--seed=7", "--", program, "it's $a", stdin="x")
        self.assertEqual(report.returncode, 1)
        self.assertRegex(report.stdout, r"""^x 14 it's \$a\n\nIf .* prints "x 14 .* prints "x 0""")
        command = found_in(r"^  (timersim exec --seed 7 .*)", report.stdout)
        self.assertEqual(shell(command, stdin="x").stdout, "x 14 it's $a\n")

    def test_input_that_nobody_reads_need_not_end(self) -> None:
        words = [TIMERSIM, "exec", "--explore", "--runs=5", "--", "true"]
        with subprocess.Popen(words, stdin=PIPE, stdout=PIPE, stderr=PIPE) as search:
            self.assertEqual(search.wait(), 0)

    def test_a_file_that_an_earlier_run_left_is_no_race(self) -> None:
        program = compile_text("once", 'int main(void) { alarm(1); return !fopen("lock", "wx"); }')
        report = explore("--", program)
        self.assertEqual((report.returncode, report.stdout), (2, ""))
        self.assertIn("files that an earlier run has left", report.stderr)

    def test_no_process_is_left_even_if_timersim_is_killed(self) -> None:
        def any_is_left() -> bool:
            ids = Path("ids").read_text().split()
            return any(Path(f"/proc/{process}/cwd").exists() for process in ids)

        program = compile_text(
            "parent",
            """int main(int count, char** words) {
              const int child = fork();
              if (child == 0) pause();
              FILE* ids = fopen("ids", "a");
              fprintf(ids, "%d %d\\n", getpid(), child);
              fclose(ids);
              while (count > 1) ++words;
            }""",
        )
        self.assertEqual(explore("--", program, runs=20).returncode, 0)
        self.assertFalse(any_is_left())
        Path("ids").write_text("")
        words = [TIMERSIM, "exec", "--explore", "--", program, "spin"]
        with subprocess.Popen(words, stderr=subprocess.DEVNULL) as search:
            while not any_is_left():
                time.sleep(0.01)
            search.kill()
        while any_is_left():  # A failure is the test's time-out.
            time.sleep(0.01)


class Tokens(unittest.TestCase):
    # As version 1 writes it: never change this.
    STORED = "v1-d0-b0.34.1.0.1.1000000000.369"

    def test_a_stored_token_still_replays_however_the_program_is_built(self) -> None:
        for program in ("./race", compile_race("alarm_then_pause", "static", "-O2", "-static")):
            again = replay(self.STORED, "--trace=trace", "--format=json", "--", program)
            self.assertEqual(again.returncode, DEADLOCK)
            self.assertIn("deadlock at 1s", again.stderr)
            self.assertIn("held_up", Path("trace").read_text())

    def test_one_that_does_not_fit_is_reported(self) -> None:
        setup = "void ring(int s) {} int main(void) { signal(SIGALRM, ring);"
        for body, status, message in [
            ("alarm(1); sleep(2);", 2, "never comes to the place of its change 1"),
            ("alarm(0); alarm(1); pause();", 2, "the calls that lead up to its change 1"),
            ("alarm(2); pause();", 0, "it was made for a program that deadlocks"),
        ]:
            again = replay(self.STORED, "--", compile_text("changed", setup + body + "}"))
            self.assertEqual(again.returncode, status, body)
            self.assertIn(message, again.stderr)

    def test_mistakes_are_named(self) -> None:
        for words, status, message in [
            ("--schedule nonsense -- true", 2, "not a token"),
            ("--schedule v2-d0 -- true", 2, "version 2"),
            ("--schedule v1-d0-b0.34.1 -- true", 2, "cut short at 'b0.34.1'"),
            ("--schedule v1-x99999999999999999999 -- true", 2, "damaged"),
            ("--schedule v1-x0 --explore -- true", 2, "either"),
            ("--runs 5 -- true", 2, "--runs needs --explore"),
            ("--explore --delay soon -- true", 2, "--delay"),
            ("--explore --cpu-time measured -- true", 2, "would not repeat"),
            ("--explore -- no-such-program", 127, "cannot run 'no-such-program'"),
        ]:
            result = run(TIMERSIM, "exec", *words.split())
            self.assertEqual((result.returncode, result.stdout), (status, ""), words)
            self.assertIn(message, result.stderr)


class SourceLines(unittest.TestCase):
    def test_they_are_found_through_an_optimised_static_library(self) -> None:
        program = compile_race("child_ends_first", "tight", "-g", "-O2", "-static")
        self.assertIn("fork at child_ends_first.c:20", explore("--", program).stdout)

    def test_without_them_the_report_says_how_to_get_them(self) -> None:
        bare = explore("--", compile_race("alarm_then_pause", "bare"))
        self.assertRegex(bare.stdout, r"(?s)between alarm and pause, .* compile the program with -g")
        no_tools = run(TIMERSIM, "exec", "--explore", "--runs=50", "--", "./race", path="/nowhere")
        self.assertRegex(no_tools.stdout, r"(?s)between alarm and pause, .* install addr2line")

    def test_the_page_has_the_source_of_every_file(self) -> None:
        Path("nap.c").write_text("#include <unistd.h>\nvoid nap(void) {\n  sleep(1); // </script>\n}\n")
        Path("user.c").write_text("int alarm(int); void nap(void);\nint main(void) {\n  alarm(0);\n  nap();\n}\n")
        result = shell("cc -g user.c nap.c -o user && timersim exec --trace page.html -- ./user")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(lines_visited("page.html"), ["  alarm(0);", "  sleep(1); // </script>"])

    def test_the_page_points_to_where_a_thread_is_held_up(self) -> None:
        explore("--trace=torn.html", "--", compile_race("torn_time", "torn", "-g"))
        self.assertEqual(lines_visited("torn.html")[2], "  int m = minutes;")


class Docs(unittest.TestCase):
    """A `c` block is saved under the name in its first line. In a `shell-session` block, the "$ "
    lines must print the others, where "..." stands for any text."""

    def test_the_examples_do_what_they_say(self) -> None:
        for page in ("exec-explore.md", "lessons.md"):
            text = (ROOT / "docs" / page).read_text()
            blocks = re.findall(r"(?ms)^```(c|shell-session)\n(.*?)^```", text)
            self.assertGreaterEqual(len(blocks), 2)
            for kind, block in blocks:
                lines = block.splitlines(keepends=True)
                if kind == "c":
                    Path(lines[0].split()[1]).write_text(block)
                    continue
                script = "".join(line[2:] for line in lines if line.startswith("$ "))
                script = script.replace("--explore --", "--explore --runs 60 --")
                expected = "".join(line for line in lines if not line.startswith("$ "))
                pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", expected)))
                self.assertRegex(shell("exec 2>&1\n" + script).stdout, rf"(?s)\A{pattern}\Z")


if __name__ == "__main__":
    unittest.main()
