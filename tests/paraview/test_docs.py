"""Runs the manual's examples, in a copy of examples/: each line that calls strata, and each Python block."""
import os
import re
import shutil
from pathlib import Path

import support as s

PAGES = [s.ROOT / "README.md", *sorted((s.ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


class Manual(s.Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(s.ROOT / "examples", "examples")
        self.settings = {
            **os.environ,
            "PATH": f"{s.BUILD}:{os.environ['PATH']}",
            "PV_PLUGIN_PATH": str(s.BUILD),
        }

    def test_commands(self):
        lines = [
            line.removeprefix("build/")
            for page in PAGES
            for block in blocks(page, "sh")
            for line in block.replace("\\\n", " ").splitlines()
            if line.startswith(("strata ", "build/strata "))
        ]
        self.assertGreater(len(lines), 4)
        for line in lines:
            self.assertNotIn("warning", s.run("sh", "-c", line, env=self.settings).stderr)

    def test_problem_files(self):
        files = blocks(s.ROOT / "docs/options.md", "ini")
        self.assertGreater(len(files), 0)
        for text in files:
            Path("examples/manual.ini").write_text(text)
            result = s.run("strata", "solve", "examples/manual.ini", env=self.settings)
            self.assertNotIn("warning", result.stderr)

    def test_python(self):
        scripts = [block for page in PAGES for block in blocks(page, "python")]
        self.assertGreater(len(scripts), 0)
        for script in scripts:
            Path("example.py").write_text(script)
            self.assertNotRegex(
                s.run("pvpython", "--dr", "example.py", env=self.settings).stderr, r"ERR\||WARN\|"
            )

    def test_links_lead_somewhere(self):
        link = re.compile(r"\]\(([^)#:]+)[)#]")
        targets = {(page.parent / to).resolve() for page in PAGES for to in link.findall(page.read_text())}
        self.assertEqual([target for target in targets if not target.exists()], [])
        self.assertEqual(set(PAGES[1:]) - targets, set())

    def test_the_demo_writes_an_animation(self):
        from PIL import Image

        settings = {**os.environ, "STRATA_PLUGIN": str(s.PLUGIN), "PYTHONPATH": str(s.ROOT / "data/paraview")}
        s.run("pvpython", "--dr", s.ROOT / "scripts/demo.py", "demo.gif", env=settings)
        with Image.open("demo.gif") as animation:
            self.assertGreater(animation.n_frames, 10)


s.main()
