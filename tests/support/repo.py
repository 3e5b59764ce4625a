"""Small git repositories with dates of our choosing."""

import os
import subprocess
from datetime import UTC, datetime, timedelta

import numpy as np

from pytest_reliability import load

START = datetime(2020, 1, 1, 12, tzinfo=UTC)
AUTHOR = "Unmistakable Author"


def code(*values):
    return "".join(f"def function_{n}(given):\n    return given + {value}\n\n\n" for n, value in enumerate(values))


class Repo:
    def __init__(self, path):
        self.path, self.day = path, 0
        path.mkdir()
        self.git("init", "-q", "-b", "main")

    def git(self, *arguments, author=AUTHOR, given=None):
        moment = (START + timedelta(days=self.day)).isoformat()
        about = {"NAME": author, "EMAIL": "author@example.invalid", "DATE": moment}
        variables = {f"GIT_{who}_{key}": value for who in ("AUTHOR", "COMMITTER") for key, value in about.items()}
        variables |= {"GIT_CONFIG_GLOBAL": os.devnull}
        done = subprocess.run(
            ["git", *arguments], cwd=self.path, env=os.environ | variables, input=given, capture_output=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.decode(errors="replace").strip()

    def commit(self, message, files, days=10, author=AUTHOR):
        for name, text in files.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_text(text, encoding="utf-8")
        self.day += days
        self.git("add", "-A")
        self.git("commit", "-q", "--allow-empty", "-m", message, author=author)
        return self.git("rev-parse", "HEAD")

    def merge(self, branch, message=None):
        self.day += 10
        self.git("checkout", "-q", "main")
        self.git("merge", "--no-ff", "-m", message or f"Merge branch '{branch}'", branch)
        return self.git("rev-parse", "HEAD")

    def data(self, folder="", **settings):
        return load(f"git:{self.path / folder}", **settings)

    def simulate(self, weeks=160, feature="Add the part {}", fix="Fix a wrong sum in part {}", seed=0):
        """Each week adds a file with one fault, which is fixed after 100 days on average. Gives the weeks of both."""
        born = np.arange(weeks)
        fixed = born + np.ceil(np.random.default_rng(seed).exponential(100 / 7, weeks)) - 0.5
        events = [*((week, week, feature, "1") for week in born), *((at, n, fix, "2") for n, at in enumerate(fixed))]
        stream = ""
        for week, part, message, value in sorted(event for event in events if event[0] < weeks):
            text, subject = f"def part_{part}(given):\n    return given * {part} + {value}\n", message.format(part)
            who = f"{AUTHOR} <author@example.invalid> {int(START.timestamp() + week * 7 * 86400)} +0000"
            stream += f"commit refs/heads/main\ncommitter {who}\ndata {len(subject)}\n{subject}\n"
            stream += f"M 644 inline app/part_{part}.py\ndata {len(text)}\n{text}\n"
            if week % 26 == 20:
                stream += f"reset refs/tags/v1.{week // 26}\nfrom refs/heads/main\n\n"
        self.git("fast-import", "--quiet", given=stream.encode())
        self.git("reset", "-q", "--hard")
        self.day = 7 * weeks
        return born, fixed
