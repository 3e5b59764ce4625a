"""Partial clones, which lack the content of some files. Nothing is ever downloaded."""

from .paths import Paths
from .repository import Objects, Repository, Unreadable

_MOST_LEFT_OUT = 200
_LARGEST_SHARE = 0.02


def missing_paths(repository: Repository, objects: Objects, paths: Paths) -> list[str]:
    """The files to read around, if there are few enough not to matter."""
    refusal = Unreadable(
        f"{objects.name} is a partial clone that lacks its earlier source files, and they are not downloaded one by "
        "one. Clone it without --filter (in a workflow: remove 'filter' and 'sparse-checkout')."
    )
    listed = objects.read("rev-list", "--objects", "--no-object-names", "--missing=print", repository.head)
    missing = {line[1:] for line in listed.split() if line.startswith(b"?")}
    if not missing:
        return []
    try:
        raw = objects.read("log", "--raw", "-m", "-z", "--no-renames", "--no-abbrev", "--format=", repository.head)
    except Unreadable:
        raise refusal from None
    fields = raw.split(b"\0")
    versions = [
        (entry.split()[3], name.decode(errors="surrogateescape"))
        for entry, name in zip(fields[::2], fields[1::2], strict=False)
    ]
    unread = tuple(f".{suffix}" for suffix in paths.unread_suffixes)
    lacking = {path for content, path in versions if content in missing and not path.endswith(unread)}
    source = {path for _, path in versions if paths.kind(path) == "source"}
    if len(lacking) > _MOST_LEFT_OUT or len(lacking & source) > _LARGEST_SHARE * len(source):
        raise refusal
    return sorted(lacking)
