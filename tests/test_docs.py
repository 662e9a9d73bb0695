"""The manual names only what exists, and its commands work.

tests/lims/security/test_server.py runs the API's examples, and tests/services the compose file's commands.
"""

import ast
import glob
import json
import lzma
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest
from django.core.management import get_commands, load_command_class

from lims.cli import STANDALONE, release
from lims.core.translations.catalogue import Catalogue
from tests.instruments.examples import EXAMPLES, FOLDER
from tests.lab import PASSWORD
from tests.running import ROOT, Server

DOCS = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "THIRD-PARTY-NOTICES.md", *DOCS]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PROGRAM = r"(?<![^\s(])(?:gclims|python run\.py)|gclims-agent\.py"
CALL = re.compile(rf"({PROGRAM}) +([^|&<>)#'\n]+)")
REPOSITORY_PATH = re.compile(
    r"(?<![\w./-])((?:methods|instruments|lims|templates|tests|benchmarks|\.ci)/[\w./-]+)"
)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
needs_sh = pytest.mark.skipif(not shutil.which("sh"), reason="needs sh")


def text(page):
    return (ROOT / page).read_text("utf-8")


def prose(page):
    return BLOCK.sub("", text(page))


def spans(page):
    return re.findall(r"`([^`\n]+)`", prose(page))


def block(page, containing):
    (found,) = [code for _, code in BLOCK.findall(text(page)) if containing in code]
    return found


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def defined_in(module):
    nodes = list(ast.walk(ast.parse(text(module))))
    return {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)} | {
        node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }


def calls(code):
    """The arguments of each call of gclims in a piece of shell or PowerShell."""
    joined = re.sub(r"\\\n|' \+\n\s*'", " ", code)
    for program, rest in CALL.findall(joined):
        words = shlex.split(rest.replace("\\", "/"))
        yield ["agent", *words] if program == "gclims-agent.py" else words


def commands(page):
    blocks = [code for kind, code in BLOCK.findall(text(page)) if kind not in ("python", "json", "toml")]
    return [words for code in blocks + spans(page) for words in calls(code)]


COMMANDS = sorted({tuple(words) for page in PAGES for words in commands(page)})


class Parsed(Exception):
    pass


@pytest.fixture
def parse(monkeypatch):
    """Give a command's real parser its arguments, and stop before the command does anything."""

    def stop_after(method):
        def parse_only(parser, *arguments):
            method(parser, *arguments)
            raise Parsed

        return parse_only

    def run(name, *arguments):
        if name not in STANDALONE:
            load_command_class(get_commands()[name], name).create_parser("gclims", name).parse_args(arguments)
            return
        main = import_module(STANDALONE[name]).main
        with monkeypatch.context() as patch:
            for method in (ArgumentParser.parse_args, ArgumentParser.parse_intermixed_args):
                patch.setattr(ArgumentParser, method.__name__, stop_after(method))
            with pytest.raises(Parsed):
                main(list(arguments))

    return run


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A working folder with the files that the examples name."""
    contents = FOLDER | {
        "run.cdf": EXAMPLES["aia"].data,
        "day.zip": EXAMPLES["folder"].data,
        "peaks.csv": b"RT (min);Area\n2;1,204\n",
        "R-2030-00001-audit-pack.zip": (ROOT / "tests/lims/packs/released/1-fat.zip").read_bytes(),
    }
    for name, data in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    monkeypatch.chdir(tmp_path)


def gclims(name, *arguments):
    return import_module(STANDALONE[name]).main(list(arguments))


def shell(lab, script):
    program = shlex.join([sys.executable, str(ROOT / "manage.py")])
    command = ["sh", "-ec", f'gclims() {{ {program} "$@"; }}\n{script}']
    done = subprocess.run(command, cwd=lab.data.parent, env=lab.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[[^]]+\]\(docs/([\w-]+\.md)\)", text("README.md"), re.MULTILINE)
    assert sorted(listed) == [page.name for page in DOCS]


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_paths_and_the_names_in_them_exist(page):
    for span in spans(page):
        # `methods/{id}/` and the like are routes of the API, and `*` stands for any language.
        for path in REPOSITORY_PATH.findall(span) if "*" not in span else ():
            assert (ROOT / path).exists(), span
        if "::" in span:
            module, name = span.split("::")
            assert name in defined_in(module), span
        for module in re.findall(r"python -m ((?:tests|benchmarks)\.[\w.]+)", span):
            path = ROOT / module.replace(".", "/")
            assert path.with_suffix(".py").exists() or (path / "__main__.py").exists(), span


def test_the_tutorial_uses_the_words_of_the_pages():
    labels = {message.text for message in Catalogue("ru").forms}
    named = {" ".join(words.split()) for words in re.findall(r"\*\*([^*]+)\*\*", text("docs/tutorial.md"))}
    assert named
    assert named - labels == set()


def test_the_ladder_is_the_one_that_is_enforced():
    contracts = tomllib.loads(text("pyproject.toml"))["tool"]["importlinter"]["contracts"]
    (ladder,) = [each["layers"] for each in contracts if each.get("containers") == ["lims"]]
    assert re.findall(r"^\| `(\w+)` \|", text("docs/architecture.md"), re.MULTILINE) == ladder


def test_every_variable_in_the_manual_is_read_somewhere():
    sources = [
        *ROOT.glob("lims/**/*.py"),
        *ROOT.glob("tests/**/*.py"),
        "instruments/agent.py",
        "docker-compose.yml",
    ]
    read, named = ({*re.findall(r"GCLIMS_\w+", " ".join(map(text, each)))} for each in (sources, PAGES))
    assert named - read == set()


def test_every_variable_that_is_read_is_among_the_settings():
    sources = " ".join(map(text, [*ROOT.glob("lims/**/*.py"), *ROOT.glob("instruments/**/*.py")]))
    read = {*re.findall(r'(?:os\.environ(?:\.\w+)?|getenv|\benv(?:\.\w+)?)[(\[]\s*"([A-Z_0-9]+)"', sources)}
    read |= {*re.findall(r"(?<!\$)\$\{(\w+)", text("docker-compose.yml"))}
    assert {"GCLIMS_PORT", "REDIS_URL", "POSTGRES_PASSWORD"} <= read
    assert read - {*re.findall(r"\w+", text("docs/running.md"))} == set()


def test_every_vendored_library_has_its_licence_and_a_notice():
    libraries = [*ROOT.glob("lims/*/static/vendor/*")]
    assert libraries
    for library in libraries:
        assert (library / "LICENSE").relative_to(ROOT).as_posix() in text("THIRD-PARTY-NOTICES.md")


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_a_command_is_accepted_as_it_is_shown(words, parse):
    name, *arguments = words
    if name == "test":  # run.py's own, which hands its arguments to pytest
        assert all((ROOT / path).exists() for path in arguments if not path.startswith("-"))
    elif name == "--version":
        assert re.fullmatch(r"\d+(\.\d+)+", release())
    elif arguments:
        parse(*words)
    else:  # a sentence may name a command without its arguments
        assert name in STANDALONE or name in get_commands()


def test_the_public_options_are_accepted(parse):
    values = {"--port": ["8000"], "--listen": ["127.0.0.1"], "--choose": ["a=b"], "--seal": ["1:0"]}
    rows = re.findall(r"^\| `gclims ([^`]+)` \|([^|]*)\|", text("docs/compatibility.md"), re.MULTILINE)
    assert {command.split()[0] for command, _ in rows} >= {"serve", *STANDALONE}
    for command, options in rows:
        for option in re.findall(r"`(--[\w-]+)`", options):
            parse(*command.split(), option, *values.get(option, []))


@pytest.mark.parametrize(
    ("page", "example", "shown"),
    [
        ("docs/formats.md", "read run.cdf", "B-17"),
        ("docs/integration.md", "integrate run.cdf", "1.250"),
        ("docs/audit-pack.md", "gclims recheck", "All agrees."),
    ],
)
def test_the_commands_on_files_run(page, example, shown, files, capsys):
    for name, *arguments in calls(block(page, example)):
        expanded = [each for word in arguments for each in (glob.glob(word) or [word])]  # noqa: PTH207
        assert gclims(name, *expanded) == 0
    assert shown in capsys.readouterr().out


def test_a_question_is_answered_as_shown(files, capsys):
    assert gclims("read", "peaks.csv", "--json") == 1
    (question,) = json.loads(capsys.readouterr().out)["questions"]
    (words,) = calls(block("docs/formats.md", "--choose").replace("decimal:KEY", question["key"]))
    assert gclims(*words) == 0
    assert "1.204" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["read", "integrate"])
def test_json_lines_have_the_promised_fields(name, files, capsys):
    gclims(name, "day.zip", "missing.cdf", "--json")
    good, bad = map(json.loads, capsys.readouterr().out.splitlines())
    (injection,) = good["injections"]
    (channel,) = injection["channels"]
    promise = prose("docs/compatibility.md").split("one line for each file.")[1].split("\n\n")[0]
    assert {*re.findall(r"`(\w+)`", promise)} <= {*good, *bad, *injection, *channel, *channel["peaks"][0]}


def test_the_python_examples_run(files, capsys):
    names = {}
    exec(block("docs/compatibility.md", "import instruments"), names)
    assert capsys.readouterr().out.startswith("1.25 min")
    names |= {"time_min": names["channel"].time_min, "signal": names["channel"].signal}
    exec(block("docs/integration.md", "import Event"), names)
    assert names["peaks"] == []  # its one peak is in the stretch that the example turns off


def test_the_chain_is_redone_without_gclims(client, django_user_model, files):
    qa = django_user_model.objects.create_user("qa", PASSWORD, role="qa")
    client.force_login(qa, "django.contrib.auth.backends.ModelBackend")
    exported, script = client.get("/audit/export.jsonl").getvalue(), block("docs/audit-trail.md", "hashlib")
    script = compile(script, "audit-trail.md", "exec")
    Path("audit-trail.jsonl").write_bytes(exported)
    exec(script, {})
    Path("audit-trail.jsonl").write_bytes(exported.replace(b'"qa"', b'"analyst"'))
    with pytest.raises(AssertionError):
        exec(script, {})


@needs_sh
def test_a_lab_is_backed_up_restored_and_checked_as_shown(tmp_path):
    stored = max((ROOT / "tests/releases").glob("*.zip.xz"))
    (tmp_path / "stored.zip").write_bytes(lzma.decompress(stored.read_bytes()))
    script = [
        "gclims restore stored.zip > /dev/null",
        block("docs/running.md", "gclims backup lab.zip").replace("/new/folder", "restored"),
        block("docs/audit-trail.md", "audit verify"),
        block("docs/security.md", "check --deploy"),
    ]
    printed = shell(Server(tmp_path / "lab"), "\n".join(script))
    assert printed.count("The trail is intact") == 2
    assert "no issues" in printed
    assert (tmp_path / "restored" / "files").is_dir()
