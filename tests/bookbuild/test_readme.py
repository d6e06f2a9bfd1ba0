"""What the README shows is true of the checkout."""

import re

from pasted import BOOK, failure
from twdm.illustrations import reproduced
from twdm.paths import PACKAGE

README = (BOOK.parent / "README.md").read_text("utf-8")


def test_the_example_draws_a_figure(tmp_path):
    assert failure(re.findall(r"```python\n(.*?)```", README, re.DOTALL), tmp_path) == ""
    assert (tmp_path / "fig.pdf").read_bytes().startswith(b"%PDF")


def test_the_sketch_names_every_folder_and_loose_module():
    (sketch,) = re.findall(r"```text\n(.*?)```", README, re.DOTALL)
    named = {name for line in sketch.splitlines() for name in line[:34].replace("/", "").split()}
    present = {path.name for path in PACKAGE.glob("[!_]*") if path.suffix == ".py" or any(path.glob("*.py"))}
    assert named == present


def test_the_count_of_verdicts_is_the_scorecards():
    verdicts = [row.verdict for row in reproduced.scorecard("paper").rows]
    met, fitted, missed = map(verdicts.count, ("reproduced", "fitted", "not reproduced"))
    assert f"{len(verdicts)} checkable claims, {met} reproduce, {fitted} are fitted and {missed} do" in README


def test_every_link_leads_to_a_file():
    targets = re.findall(r"(?:\]\(|src=\")([\w/.-]+)", README)
    assert len(targets) > 20
    assert [target for target in targets if not (BOOK.parent / target).is_file()] == []
