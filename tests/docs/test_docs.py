import re
import runpy
import shlex
from pathlib import Path

import pytest

from planproof_etl.profiles.profile_file import find_profile
from tests.commands import command

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"


def blocks(page):
    """Each code block's language and text, and the file name on the line before it."""
    pattern = r"(?:`([^`\n]+)`[^\n]*:\n\n)?```(\w+)\n(.*?)```"
    return re.findall(pattern, (DOCS / page).read_text("utf-8"), re.DOTALL)


def follow(page):
    said = ""
    for name, language, text in blocks(page):
        if language in ("csv", "toml"):
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(text, "utf-8")
        elif language == "console":
            done = [command(*shlex.split(line)[1:]) for line in text.splitlines()]
            said = "".join(each.stdout + each.stderr for each in done)
        elif language == "python":
            exec(text, {})
        elif language == "text":
            assert text.strip() in said


@pytest.mark.unmigrated
def test_the_tutorial_and_the_pages_that_go_on_from_it_work_as_written(capsys):
    for page in ("quick-start", "scenarios", "countermeasures", "nightly", "interface"):
        follow(f"{page}.md")
    assert "1002 60.0" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["loops.md", "conveyors.md", "guess.md", "history.md", "sales-orders.md"])
@pytest.mark.unmigrated
def test_the_pages_that_stand_alone_work_as_written(page):
    follow(page)


def test_the_example_profile_is_one():
    Path("example.toml").write_text(blocks("profiles.md")[0][2])
    assert [rule.table.name for rule in find_profile("example.toml").tables] == ["orders", "operations"]


def test_the_reference_pages_are_up_to_date():
    for path, text in runpy.run_path(str(DOCS / "generate.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run `make docs`"


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
