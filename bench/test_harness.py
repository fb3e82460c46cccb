"""The harness must run every part, notice wrong answers, and write its page. Nothing here is timed."""

import contextlib
import io
import shutil
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import changing
import engines
import page
import peers
import run
import suites
import tables
from peers import PeerTrial
from race import Budget, race
from release import Release
from rows import MODES, CompiledTrial, Row


def quietly(trials, **budget):
    with contextlib.redirect_stderr(io.StringIO()) as log:
        return race(trials, Budget(**budget)), log.getvalue()


def tiny_tables(*words):
    return run.choose_tables(run.parse_arguments(["--tiny", *words]))


class Race(unittest.TestCase):
    def test_a_peer_that_fails_is_left_out(self):
        row = Row("left_first", "chain", 5)
        broken = PeerTrial(row, peers.Peer("broken", "false", peers.SWI))
        results, _ = quietly([*(CompiledTrial(row, mode) for mode in MODES), broken])
        self.assertEqual([figures["answers"] for figures in results.values()], [10] * 3)
        self.assertNotIn(broken, results)

    def test_trials_take_turns_and_short_rows_get_the_budget(self):
        order = []

        @dataclass(frozen=True)
        class Pretend:
            row: int
            system: str

            def run(self, _):
                order.append(self)
                return {"seconds": 100 - len(order)}

        trials = [Pretend(row, system) for row in (50, 1) for system in "ab"]
        with mock.patch("time.monotonic", lambda: sum(trial.row for trial in order)):
            results, _ = quietly(trials, rounds=3, seconds=150)
        self.assertEqual(order, trials + trials[2:] * 2)
        self.assertEqual([results[trial]["rounds"] for trial in trials], [1, 1, 3, 3])
        self.assertEqual(results[trials[2]]["seconds"], 93)


class Parts(unittest.TestCase):
    def check_parts(self, *words):
        chosen = tiny_tables(*words)
        trials = [trial for table in chosen for trial in table.trials()]
        results, log = quietly(trials)
        self.assertEqual(set(results), set(trials), log)
        for table in chosen:
            self.assertGreaterEqual(len(tables.parse(table.markdown(results))), len(table.lines))

    def swi(self):
        engine = engines.swi()
        if not engine:
            self.skipTest("the benchmarks in SWI-Prolog; install with: apt-get install swi-prolog-nox")
        return engine

    def test_parts_that_need_no_prolog(self):
        self.check_parts("compiled", "modes", "keys", "growth", "saved", "shared", "python", "--only=yap")

    def test_parts_in_swi_prolog(self):
        self.swi()
        self.check_parts(
            "unseen", "hard", "everyday", "others", "moded", "negation", "paper", "saved", "shared"
        )
        self.check_parts("changing", "budget")

    def test_against_a_release(self):
        self.check_parts("moded", "keys", "python", "--release", str(page.ROOT))
        release = Release(Path("/earlier"), "earlier-yap")
        table = release.compare(engines.same_engine("", engines.yap("a", "b"), ["row"]))
        self.assertEqual([trial.peer.command for trial in table.trials()], ["earlier-yap", "b"])
        self.assertEqual(release.counterpart(CompiledTrial(Row("", "", 1))).build, release.build)

    def test_fibonacci_is_left_out_of_yaps_mean(self):
        table = engines.same_engine(
            "", engines.yap("a", "b"), suites.programs(suites.EVERYDAY, tiny=True)[:2]
        )
        times = zip(table.trials(), (3, 1, 2, 1), strict=True)
        text = table.markdown(
            {trial: {"seconds": time * 1.0, "growth": 0, "rounds": 1} for trial, time in times}
        )
        self.assertEqual([row[engines.SPEED] for row in tables.parse(text)], ["3.00", "2.00", "2.00"])

    def test_wrong_answers_are_noticed(self):
        right = suites.programs(suites.EVERYDAY, tiny=True)[0]
        for wrong, complaint in (right._replace(answers=2), "number"), (right._replace(weight=1), "sum"):
            results, log = quietly([PeerTrial(wrong, self.swi().own)])
            self.assertEqual(results, {})
            self.assertIn(f"FAILED: the {complaint} of", log)

    def test_every_program_is_in_a_suite(self):
        files = {str(path.relative_to(suites.FOLDER).with_suffix("")) for path in suites.FOLDER.rglob("*.pl")}
        self.assertEqual(
            files - changing.FILES,
            {*suites.EVERYDAY, *suites.OTHERS, *suites.MODED, *suites.NEGATION, *suites.UNSEEN, *suites.HARD}
            | {*suites.MODELLED_OTHERS},
        )


class Page(unittest.TestCase):
    def test_it_has_a_place_for_every_table(self):
        text = (page.ROOT / "docs/benchmarks.md").read_text()
        for table in tiny_tables("--yap=a", "--yap-stst=b"):
            self.assertIn(f"<!-- figures: {table.title} -->", text)

    def test_parts_are_renewed_apart(self):
        root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (root / "docs").mkdir()
        shutil.copy(page.ROOT / "docs/benchmarks.md", root / "docs")
        (root / "README.md").write_text("<!-- figures: Summary -->\n<!-- end -->\n")
        for suite, gains in (page.EVERYDAY, [100, 0.25, None]), (page.OTHERS, [2]):
            table = engines.same_engine(suite, engines.yap("a", "b"), [f"row {gain}" for gain in gains])
            results = {}
            for gain, line in zip(filter(None, gains), table.lines, strict=False):
                for trial, seconds in zip(line.trials, (gain, 1.0), strict=True):
                    results[trial] = {"seconds": seconds, "growth": 2**30 * seconds, "rounds": 5}
            page.write({table.title: table.markdown(results)}, root)
        text = (root / "docs/benchmarks.md").read_text()
        # 100 counts as 4.
        for written in text, (root / "README.md").read_text():
            self.assertIn("| Everyday programs in YAP | 1.00 | `row 0.25`: 0.25 | 0.20 |", written)
            self.assertIn("| Other programs in YAP | 2.00 | `row 2`: 2.00 | 0.50 |", written)
        self.assertIn("Slower: `row 0.25` (0.25). Larger: `row 0.25` (4.00). Failed: `row None`.", text)
        self.assertIn("100.00×", (root / "docs/benchmarks.svg").read_text())
