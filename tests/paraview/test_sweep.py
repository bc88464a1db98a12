"""strata sweep, alone and under mpirun.

Heat passes through a unit square of conductivity k, from u = 1 on its left to a film h on its right. The two
resistances add, so the flow is 1/(1/k + 1/h), and every degree has the exact solution.
"""
import contextlib
import csv
import io
import itertools
import math
import os
import re
import resource
import signal
import subprocess
import time
import unittest
from pathlib import Path

import support as s

# Open MPI would pause for two seconds after each job that fails.
os.environ["OMPI_MCA_odls_base_sigkill_timeout"] = "0"

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n"
SLAB = """mesh = square.obj
diffusion = k
source_term = 0
[definitions]
k = 7  # replaced
h = 3
film = h
spare = 4
idle = 2*spare
[boundary_conditions]
u = 1 on x == 0
flux = -film*u on x == 1
[quantities]
skin = u at (1, 0.5)
"""
STUDY = "slab.ini", "--vary", "k=1,-1,5", "--vary", "h=5:25:5"
TABLE = Path("table.csv")
TO_TABLE = "--csv", TABLE

# A case with this many phases does not end while a test runs.
ENDLESS = 1000000
SLOW = "lshape", "--marking", "bulk", "--bulk-fraction", 0.01, "--cycles", 1000, "--max-unknowns", 10**8


def command(*words, ranks=None):
    return [str(word) for word in [*([*s.MPIRUN, ranks] if ranks else []), s.COMMAND, "sweep", *words]]


def sweep(*words, ranks=None, **options):
    return s.run(*command(*words, ranks=ranks), **options)


def rows_of(text):
    heading, *rows = csv.reader(io.StringIO(text), strict=True)
    assert all(len(row) == len(heading) for row in rows), text
    return [dict(zip(heading, row)) for row in rows]


def column(text, name):
    return [row[name] for row in rows_of(text)]


def numbers(text, name):
    return [float(cell) for cell in column(text, name)]


def processes_of(session):
    found = []
    for entry in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError):
            if os.getsid(int(entry)) == session:
                found.append(int(entry))
    return found


def kill_all(process):
    for number in processes_of(process.pid):
        with contextlib.suppress(ProcessLookupError):
            os.kill(number, signal.SIGKILL)
    process.communicate()


class SweepCase(s.Case):
    def setUp(self):
        super().setUp()
        Path("square.obj").write_text(SQUARE)
        Path("slab.ini").write_text(SLAB)

    def assert_fails(self, pattern, *words, status=1, **options):
        done = sweep(*words, status=status, **options)
        self.assertRegex(done.stderr, pattern)
        self.assertEqual(done.stdout, "")
        return done

    def start(self, *words, rows, ranks=None):
        """Returns the process once the table has so many rows."""
        process = subprocess.Popen(
            command(*words, *TO_TABLE, ranks=ranks),
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.addCleanup(lambda: process.returncode is None and kill_all(process))
        while not TABLE.exists() or TABLE.read_text().count("\n") <= rows:
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        return process


class Rows(SweepCase):
    def test_a_case_whose_newton_fails_has_no_results(self):
        """Bratu's problem has no solution beyond 6.808124, although its first phases have one."""
        done = sweep("bratu", "--vary", "lambda=6.8085,1", "--max-unknowns", 5000, status=1)
        failed, solved = rows_of(done.stdout)
        self.assertEqual((failed["stop_reason"], failed["centre"]), ("error", ""))
        self.assertIn("Newton", failed["message"])
        self.assert_close(float(solved["centre"]), 0.078101022698, 1e-6)

    def test_a_solid_has_a_reaction_for_each_direction(self):
        solid = "--physics", "elasticity", "--force-y", "-weight", "--max-unknowns", 200
        table = sweep("square.obj", *solid, "--vary", "weight=1,3").stdout
        self.assert_close([numbers(table, "flux_1_ux"), numbers(table, "flux_1_uy")], [[0, 0], [1, 3]], 1e-6)

    def test_every_combination_has_its_row(self):
        table = sweep("slab.ini", "--vary", "k=1,2,5", "--vary", "h=5:25:5").stdout
        k, h = zip(*itertools.product((1, 2, 5), (5, 10, 15, 20, 25)))
        flow = [1 / (1 / a + 1 / b) for a, b in zip(k, h)]
        self.assertEqual(
            table.splitlines()[0],
            "case,k,h,stop_reason,unknowns,error_estimate,error_bound,skin,skin_error,integral,flux_1,flux_2,"
            "message,fingerprint",
        )
        self.assertEqual(numbers(table, "case"), list(range(1, 16)))
        self.assertEqual((numbers(table, "k"), numbers(table, "h")), (list(k), list(h)))
        self.assert_close(numbers(table, "flux_1"), flow)
        self.assert_close(numbers(table, "flux_2"), [-q for q in flow])
        self.assert_close(numbers(table, "skin"), [q / b for q, b in zip(flow, h)])
        self.assertEqual(set(column(table, "message")), {""})

    def test_ranges(self):
        for text, values in {
            "-0.3:0.3:0.1": "-0.3 -0.2 -0.1 0 0.1 0.2 0.3",
            "0:1:0.3": "0 0.3 0.6 0.9",
            "3:1:-1, 7:8": "3 2 1 7 8",
            "0:1:lin5": "0 0.25 0.5 0.75 1",
            "1e-3:10:log5": "0.001 0.01 0.1 1 10",
            "-16:-1:log5": "-16 -8 -4 -2 -1",
        }.items():
            table = sweep("slab.ini", "--diffusion", "1 + t^2", "--vary", f"t={text}").stdout
            self.assertEqual(column(table, "t"), values.split())
            flow = [1 / (1 / (1 + float(t) ** 2) + 1 / 3) for t in values.split()]
            self.assert_close(numbers(table, "flux_1"), flow)

    def test_values_may_be_formulas(self):
        table = sweep("slab.ini", "--vary", "h=pi, max(1, 2), k > 1 ? k : 1").stdout
        self.assertEqual(column(table, "h"), ["pi", "max(1, 2)", "k > 1 ? k : 1"])
        self.assert_close(numbers(table, "flux_1"), [1 / (1 / 7 + 1 / h) for h in (math.pi, 2, 7)])

    def test_options_may_be_varied(self):
        table = sweep("slab.ini", "--vary", "degree=1:3", "--vary", "diffusion=3,6", "--max-phases", 1).stdout
        self.assertEqual(numbers(table, "unknowns"), [4, 4, 9, 9, 16, 16])
        self.assert_close(numbers(table, "flux_1"), [1.5, 2] * 3)

    def test_names_are_found_as_formulas_find_them(self):
        for diffusion, name in ("g", "G"), ("κ²/√κ²", "κ"), ("growth", "growth"), ('"1.e0*e0"', "e0"):
            table = sweep("slab.ini", "--diffusion", diffusion, "--vary", f"{name}=3,6").stdout
            self.assert_close(numbers(table, "flux_1"), [1.5, 2])

    def test_true_errors(self):
        """For u = a x^2, degree 1 on two triangles gives a x, whose error has the energy a^2/3."""
        flags = "--exact-solution", "a*x^2", "--source-term", "auto", "--boundary-conditions", "u = exact"
        flags += "--degree", 1, "--max-phases", 1, "--vary", "a=1,2"
        table = sweep("square.obj", *flags).stdout
        self.assert_close(numbers(table, "energy_error"), [a / math.sqrt(3) for a in (1, 2)])

    def test_a_case_that_fails_says_why(self):
        done = sweep("slab.ini", "--vary", 'k=2*"nowhere",-1,6', "--quiet", status=1)
        rows = rows_of(done.stdout)
        self.assertEqual([row["stop_reason"] == "error" for row in rows], [True, True, False])
        self.assertEqual(rows[0]["k"], '2*"nowhere"')
        self.assertIn("unknown name 'nowhere'", rows[0]["message"])
        self.assertIn("positive", rows[1]["message"])
        self.assertEqual([row["flux_1"] for row in rows[:2]], ["", ""])
        self.assert_close(float(rows[2]["flux_1"]), 2)
        self.assertRegex(done.stderr, r"(?s)case 2 \(k=-1\) failed.*2 of 3 cases failed")

    def test_warnings_are_in_their_row(self):
        rules = "u = 0 on x == 0\nu = 1 on x == right"
        done = sweep("slab.ini", "--boundary-conditions", rules, "--vary", "right=1,2", "-q")
        self.assertEqual(["fits no" in cell for cell in column(done.stdout, "message")], [False, True])
        self.assertIn("1 of 2 cases gave warnings", done.stderr)


class Refusals(SweepCase):
    def test_a_name_without_effect(self):
        for name, *flags in (
            ["kk"],
            ["spare"],
            ["replaced"],
            ["X"],
            ["K"],
            ["flux"],
            ["e3", "--diffusion", "1.e3"],
            ["k", "--vary", "diffusion=1,2"],
            ["K", "--definitions", "K = 1\nk = 2\nfilm = 1"],
        ):
            self.assert_fails(f"uses {name}, so", "slab.ini", "--vary", f"{name}=1,2", *flags)
        self.assert_fails("no effect without --marking threshold", "slab.ini", "--vary", "threshold=0.1,0.2")

    def test_bad_lists(self):
        for text, pattern in {
            "k": "a name and its values",
            "2k=1": "not a name",
            "k=1,,2": "a value is missing",
            "k=1:2:0": "is 0",
            "k=2:1": "leads away",
            "k=0:0.1:1": "longer than the range",
            "k=1:inf": "cannot read 1:inf",
            "k=1:2:3:4": "cannot read",
            "k=0:1:log3": "cannot reach or cross 0",
            "k=1:2:lin1": "at least 2",
            "k=1:1e9": "limit",
            "k=1:1:lin2": "do not differ",
            "degree=8:9": "degree must be",
            "mesh=a.msh,b.msh": "same mesh",
        }.items():
            self.assert_fails(f"--vary {re.escape(text)}: .*{pattern}", "slab.ini", "--vary", text, *TO_TABLE)
        self.assertFalse(TABLE.exists())

    def test_bad_studies(self):
        self.assert_fails("varied twice", *STUDY, "--vary", "k=1")
        self.assert_fails("limit of 1000000 cases", *STUDY, "--vary", "film=1:100000")
        self.assert_fails("2 definitions of k", *STUDY, "--definitions", "k = 1\nk = 2*k")
        self.assert_fails("two columns h", *STUDY, "--quantities", "h = integral(u)")
        self.assert_fails("source_term = 2x: column 2", *STUDY, "--source-term", "2x")
        self.assert_fails("input of this run", *STUDY, "--csv", "slab.ini", "--overwrite")
        self.assert_fails("No space left", *STUDY, "--csv", "/dev/full")

    def test_bad_usage(self):
        self.assert_fails("something to vary", "slab.ini", status=2)
        self.assert_fails("--csv FILE", *STUDY, "--resume", status=2)
        self.assert_fails("writes no meshes", *STUDY, "--output", "all.vtu", status=2)
        self.assertIn("flags of sweep", s.strata("solve", *STUDY, status=2).stderr)

    def test_ranks_that_cannot_reach_each_other(self):
        pattern = "3 ranks were started, but MPI has 1" if s.HAS_MPI else "has no MPI"
        self.assert_fails(pattern, *STUDY, env={**os.environ, "PMI_SIZE": "3"})


class Resuming(SweepCase):
    def setUp(self):
        super().setUp()
        self.whole = sweep(*STUDY, status=1).stdout
        self.lines = self.whole.splitlines(keepends=True)

    def test_only_the_missing_cases_are_solved(self):
        marked = self.lines[3].replace(",,", ",kept,")
        for ranks in (None, 3) if s.HAS_MPI else (None,):
            TABLE.write_text(self.lines[0] + self.lines[7] + marked + self.lines[12][:-5])
            done = sweep(*STUDY, *TO_TABLE, "--resume", "--threads", 1, ranks=ranks, status=1)
            self.assertEqual(TABLE.read_text(), self.whole.replace(self.lines[3], marked))
            solved = sorted(map(int, re.findall(r"\] case (\d+)", done.stderr)))
            self.assertEqual(solved, [case for case in range(1, 16) if case not in (3, 7)])
            self.assertIn("5 of 15 cases failed", done.stderr)

    def test_there_may_be_nothing_to_resume(self):
        for size in None, 0, 10, len(self.whole):
            if size is not None:
                TABLE.write_text(self.whole[:size])
            sweep(*STUDY, *TO_TABLE, "--resume", status=1)
            self.assertEqual(TABLE.read_text(), self.whole)

    def test_other_tables_are_left_as_they_are(self):
        Path("other.obj").write_text(SQUARE.replace("v 1 1 0", "v 1 2 0"))
        start = "".join(self.lines[:3])
        for text, pattern, *words in (
            (start, "line 2 is of another sweep", *STUDY, "--degree", 3),
            (start, "line 2 is of another sweep", *STUDY, "--mesh", "other.obj"),
            (start, "line 2 is of another sweep", *STUDY[:-1], "h=5:25:10"),
            (start, "another sweep, since its first line", *STUDY[:-2]),
            ("notes", "another sweep, since its first line", *STUDY),
            (start + self.lines[1], "line 4 repeats case 1", *STUDY),
            (start + self.lines[3][:20] + "\n", "line 4 is damaged", *STUDY),
            (start + "4" + self.lines[3][1:], "line 4 does not have the values", *STUDY),
        ):
            TABLE.write_text(text)
            self.assert_fails(pattern, *words, *TO_TABLE, "--resume")
            self.assertEqual(TABLE.read_text(), text)

    def test_a_table_is_replaced_only_on_request(self):
        TABLE.write_text("a week of work")
        self.assert_fails("add --resume .* or --overwrite", *STUDY, *TO_TABLE)
        self.assertEqual(TABLE.read_text(), "a week of work")
        sweep(*STUDY, *TO_TABLE, "--overwrite", status=1)
        self.assertEqual(TABLE.read_text(), self.whole)

    def test_a_full_disk_leaves_whole_rows(self):
        start = "".join(self.lines[:3])

        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (len(start) + 9,) * 2)

        self.assert_fails("cannot write table.csv", *STUDY, *TO_TABLE, preexec_fn=limit)
        self.assertEqual(TABLE.read_text(), start)


class Interrupting(SweepCase):
    def test_finished_rows_stay(self):
        words = *SLOW, "--vary", f"max_phases=1,2,{ENDLESS},3"
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGKILL:
            TABLE.unlink(missing_ok=True)
            process = self.start(*words, rows=2)
            self.assert_fails("another sweep is writing", *words, *TO_TABLE, "--overwrite")
            process.send_signal(number)
            messages = process.communicate()[1]
            self.assertEqual(process.returncode, -number)
            self.assertEqual(column(TABLE.read_text(), "max_phases"), ["1", "2"])
            self.assertEqual("after 2 of 4 cases" in messages, number != signal.SIGKILL)

    @s.needs_mpi
    def test_no_rank_waits_for_a_long_case_and_later_rows_stay(self):
        for place, number in enumerate((signal.SIGINT, signal.SIGTERM, signal.SIGKILL)):
            TABLE.unlink(missing_ok=True)
            phases = [1, 2, 3, 4, 5, 6]
            phases.insert(place, ENDLESS)
            process = self.start(*SLOW, "--vary", f"max_phases={str(phases)[1:-1]}", rows=6, ranks=2)
            if number == signal.SIGKILL:
                kill_all(process)
            else:
                process.send_signal(number)
                process.communicate()
            self.assertNotEqual(process.returncode, 0)
            self.assertEqual(sorted(numbers(TABLE.read_text(), "max_phases")), [1, 2, 3, 4, 5, 6])


@s.needs_mpi
class Ranks(SweepCase):
    def test_the_table_is_the_same_for_any_number(self):
        words = *STUDY, "--source-term", "exp(x*y)", "--vary", "max_unknowns=2000,20"
        alone = sweep(*words, status=1).stdout
        self.assertEqual(column(alone, "stop_reason").count("error"), 10)
        for ranks in 1, 2, 3:
            done = sweep(*words, *TO_TABLE, "--overwrite", ranks=ranks, status=1)
            self.assertEqual(TABLE.read_bytes(), alone.encode())
            self.assertEqual(done.stderr.count("] case "), 30)
        self.assertEqual(set(re.findall(r"on rank (\d)", done.stderr)), set("012"))
        self.assertEqual(sweep(*words, ranks=3, status=1).stdout, alone)

    def test_more_ranks_than_cases_and_long_rows(self):
        long = "+".join(["0.001"] * 3000)
        sweep("slab.ini", "--vary", f"k=6,{long}", *TO_TABLE, ranks=3)
        table = TABLE.read_text()
        self.assertEqual(column(table, "k"), ["6", long])
        self.assert_close(numbers(table, "flux_1"), [2, 1.5])

    def test_a_refusal_is_said_once(self):
        TABLE.write_text("notes")
        for pattern, *flags in ("uses kk", "--vary", "kk=1"), ("table.csv exists", *TO_TABLE):
            self.assertEqual(self.assert_fails(pattern, *STUDY, *flags, ranks=2).stderr.count(pattern), 1)

    def test_ranks_must_have_the_same_problem(self):
        for pattern, *flags in ("has another problem", "--degree", 3), ("absent.msh", "--mesh", "absent.msh"):
            script = f'[ $OMPI_COMM_WORLD_RANK = 0 ] && exec "$@" || exec "$@" {flags[0]} {flags[1]}'
            done = s.run(*s.MPIRUN, 2, "sh", "-c", script, "sh", *command(*STUDY), status=1)
            self.assertRegex(done.stderr, f"rank 1 on .*{pattern}")

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "it takes two cores")
    def test_ranks_share_the_cores(self):
        """OpenMP itself reports each team of threads."""
        cores = sorted(os.sched_getaffinity(0))[:2]
        words = "lshape", "--vary", "degree=1,2", "--max-unknowns", 100000, "--measure-errors", "off"
        report = {"OMP_DISPLAY_AFFINITY": "true", "OMP_AFFINITY_FORMAT": "team of %N", "OMP_NUM_THREADS": "2"}
        options = {"env": {**os.environ, **report}, "preexec_fn": lambda: os.sched_setaffinity(0, cores)}
        alone, shared = sweep(*words, **options), sweep(*words, ranks=2, **options)
        self.assertIn("team of 2", alone.stderr)
        self.assertNotIn("team of 2", shared.stderr)
        self.assertEqual(shared.stdout, alone.stdout)


s.main()
