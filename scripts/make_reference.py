"""Writes docs/reference/ from the docstrings. With --check, says whether it is up to date."""

import importlib
import inspect
import re
import sys
from functools import cached_property
from pathlib import Path

import lifetail

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
TOP = "lifetail"


def public_modules():
    names = [name for name in lifetail.__all__ if inspect.ismodule(getattr(lifetail, name))]
    return [*(f"{TOP}.{name}" for name in names), f"{TOP}.io", f"{TOP}.special.precise", TOP]


def signature(function):
    """Without annotations: their text differs between versions of Python, and the docstring has the types."""
    try:
        found = inspect.signature(function)
    except ValueError:
        return "(...)"
    parameters = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    text = str(found.replace(parameters=parameters, return_annotation=found.empty))
    return re.sub(r"<class '(?:\w+\.)*(\w+)'>", r"\1", text)


def markdown(docstring):
    """A NumPy-style docstring, with its sections as bold titles and their entries as lists."""
    text = re.sub(r":\w+:`~?([^`]+)`", r"`\1`", docstring or "").replace("``", "`")
    intro, *sections = re.split(r"^([A-Z][\w ]+)\n-{3,}\n", text, flags=re.MULTILINE)
    parts = [intro.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            body = f"```pycon\n{body.strip()}\n```"
        elif title in ("Parameters", "Attributes", "Returns", "Raises", "Yields"):
            entries = re.findall(r"^(\S.*)((?:\n+ +.*)*)", body, flags=re.MULTILINE)
            body = "\n".join(f"- `{head}` {' '.join(rest.split())}".rstrip() for head, rest in entries)
        parts.append(f"**{title}**\n\n{body.strip()}")
    return "\n\n".join(filter(None, parts))


def members(cls, documented):
    """The public methods and properties that no documented base class has."""
    bases = [base for base in cls.__mro__[1:] if base in documented or not base.__module__.startswith(TOP)]
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        if name.startswith("_") or any(hasattr(base, name) for base in bases):
            continue
        if isinstance(member, property | cached_property):
            yield name, inspect.getdoc(member)
        elif inspect.isroutine(getattr(cls, name)):
            yield name + signature(getattr(cls, name)), inspect.getdoc(getattr(cls, name))


def entry(path, thing, documented):
    if type(thing).__name__ == "ufunc":  # NumPy puts its own signature first
        docstring = inspect.cleandoc(thing.__doc__.split("\n", 1)[1])
        return [f"## `{path}`", markdown(docstring)]
    if not callable(thing):
        return [f"## `{path}`", f"`{thing!r}`"]
    made_by_user = not isinstance(thing, type) or not (
        hasattr(thing, "summary") or issubclass(thing, Exception | tuple)
    )
    parts = [f"## `{path}{signature(thing) if made_by_user else ''}`", markdown(inspect.getdoc(thing))]
    if isinstance(thing, type):
        for name, docstring in members(thing, documented):
            parts += [f"### `.{name}`", markdown(docstring)]
    return parts


def pages():
    modules = {name: importlib.import_module(name) for name in public_modules()}
    things = {
        name: [(key, getattr(module, key)) for key in sorted(module.__all__)]
        for name, module in modules.items()
    }
    documented = {thing for entries in things.values() for _, thing in entries if isinstance(thing, type)}
    at_top, seen = {id(thing) for _, thing in things[TOP]}, set()
    for name, module in modules.items():
        parts = [f"# {name}", markdown(inspect.getdoc(module))]
        for key, thing in things[name]:
            if id(thing) not in seen and not inspect.ismodule(thing):
                seen.add(id(thing))
                parts += entry(
                    f"lt.{key}" if id(thing) in at_top else f"lt{name[len(TOP) :]}.{key}", thing, documented
                )
        yield f"{name.rsplit('.', 1)[-1]}.md", "\n\n".join(filter(None, parts)) + "\n"
    links = [f"- [{name}]({name.rsplit('.', 1)[-1]}.md)" for name in sorted(modules)]
    head = "# Reference\n\nMade from the docstrings by `scripts/make_reference.py`. `lt` is `lifetail`.\n\n"
    yield "README.md", head + "\n".join(links) + "\n"


def main():
    wanted = dict(pages())
    if "--check" in sys.argv:
        present = {path.name: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.md")}
        stale = sorted(name for name in wanted | present if wanted.get(name) != present.get(name))
        sys.exit(f"run scripts/make_reference.py; out of date: {', '.join(stale)}" if stale else 0)
    FOLDER.mkdir(exist_ok=True)
    for name, text in wanted.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
