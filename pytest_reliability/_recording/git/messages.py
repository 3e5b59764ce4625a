"""What a commit's message, its branch's name and its changelog entry say about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum


class Says(IntEnum):
    OTHER_WORK = 0  # a feature, prose, tidying
    NOTHING = 1
    HINT = 2  # worded as fixes often are, or names an issue: it needs a test to count
    FIX = 3


@dataclass(frozen=True, slots=True)
class Claim:
    says: Says
    why: str = ""
    title: str = ""
    issues: frozenset[str] = frozenset()  # that it closes
    is_mute: bool = False


def _any(words: str, before: str = r"\b") -> re.Pattern[str]:
    return re.compile(rf"{before}(?:{'|'.join(words.split())})(?![\w-])".replace("~", r"\s"), re.IGNORECASE)


_START = r"^(?:(?:\[[^\]]*\]|[\w./`-]+:|#\d+|\W)\s*)*?"  # past any scope, ticket or emoji
_FIX = _any(r"(?:bug|hot|quick)-?fix(?:e[sd])? fix(?:e[sd]|ing)?(?!~(?:width|size|length|point)) bugs? repair(?:s|ed)?")
_TROUBLE = _any(
    r"crash(?:e[sd]|ing)? regressions?(?!~tests?) broken? breakage segfault deadlocks? leak(?:s|ed|ing)? "
    r"hang(?:s|ing)? race~conditions? infinite~(?:loop|recursion) off.by.one incorrect(?:ly)? wrong(?:ly)? "
    r"erroneous(?:ly)? "
    r"overflow vulnerability CVE-\d+-\d+ traceback panics? corrupt(?:ed|ion|s)? mistaken(?:ly)? accidental(?:ly)?"
)
_FIX_ELSEWHERE = re.compile(
    r"\b(?:corrig[eéi]\w*|correção|arregl\w+|behoben|behebe\w*|fehlerbehebung|napraw\w+|исправ\w+)"
    r"|修复|修正|修復|버그|:bug:|:ambulance:|🐛|🚑",
    re.IGNORECASE,
)
_CORRECTIVE = _any(
    r"prevent(?:s|ed)? avoid(?:s|ed)? do~?n[o']?t never handle[sd]? handling ensure[sd]? make~sure correct(?:s|ed|ly)? "
    r"properly guard catch restore[sd]? preserve[sd]? respect honou?r stop escape tolerate resolve[sd]? solve[sd]? "
    r"only always ignore skip check raise reject work~?around account~for keep",
    _START,
)
_TROUBLE_HINT = _any(
    r"\w+Error errors? exceptions? fail(?:s|ed|ing|ures?)? correctly properly problems? invalid missing unexpected "
    r"(?:should|does|did|is|was)~?n[o']t should edge~case corner~case even~(?:if|when) when instead~of no~longer"
)
_NOT_BEHAVIOUR = _any(
    r"typos? spelling grammar wording (?:dead~|broken~)links? docs? docstrings? documentation readme changelog "
    r"comments? doctests? examples? "
    r"lint(?:s|er|ers|ing)? flake8?s? pyflakes pep.?8 pylint ruff mypy pyright clippy eslint pre-commit "
    r"(?:code|coding)~style formatting(?=\W*$) whitespace(?=\W*$) style(?=\W*$) indentation(?=\W*$) "
    r"typings? type.?(?:hint(?:s|ing)?|check\w*|annotations?|ignores?) types(?=\W*$) annotations(?=\W*$) "
    r"tests? (?:unit)?tests ci travis tox build coverage merge rebase conflicts? review nits? "
    r"(?:deprecation|compiler|sphinx|resource)~?warnings? warnings(?=\W*$) DeprecationWarnings?",
    r"\b(?:fix\w*|correct\w*|repair\w*):?\s(?:(?!(?:when|with|in|for|on|of|if|and|to|that|after|from)\b|bug)\S+\s){0,2}?",
)
_OTHER_TYPE = re.compile(
    r"(?:feat(?:ure)?|enh|docs?|chore|style|refactor|tests?|tst|ci|build|perf|deps|release|typ(?:es?|ing)|maint|cln)"
    r"(?:\([^)]*\))?!?:|fix\((?:docs?|ci|tests?|deps(?:-dev)?|build|lint|typos?|typ(?:es|ing)|readme)\)"
    r"|(?:fixup|squash|amend)!|:(?:sparkles|memo|recycle|arrow_up|bookmark):|[✨📝♻⬆🔖]",
    re.IGNORECASE,
)
_OTHER_WORK = _any(
    r"revert(?:s|ed|ing)? bump(?:s|ed)? releases? refactor\w* renam(?:e|ed|ing) clean~?up reformat\w* deprecate[sd]? "
    r"document(?:s|ed)? simplif\w+ prepare upgrade optimi[sz]e speed~?up typos? drop(?=~support|~python)",
    r"^\W*",
)
_FEATURE = _any(r"add(?:s|ed|ing)? implement\w* introduc\w+ new feature initial", r"^\W*(?:[\w./-]+: )?")
_ISSUE = r"(?:(?:issue|bug|gh)[ -]?#?|#|\S*/issues/|(?-i:(?=[A-Z]{2,10}-\d)))((?:[A-Z]{2,10}-)?\d+)"
_CLOSES = re.compile(rf"\b(?:fix(?:e[sd]|ing)?|close[sd]?|resolve[sd]?)(?: for)?:?\s+{_ISSUE}", re.IGNORECASE)
_NAMES_ISSUE = re.compile(r"#\d+|/issues/\d|\b(?i:issue|gh)[ -]?\d|\b(?!UTF|ISO|SHA|PEP|RFC)[A-Z]{2,10}-\d+")
_BODY_SAYS_FIX = re.compile(
    r"^\W*(?:this (?:\w+ )?)?fix(?:e[sd])? (?!#|gh|http|issue)|\b(?:a|the|this) bug\b", re.I | re.M
)
_PULL_NUMBER = re.compile(r"\s*\([#!]\d+\)\s*$")
_MERGE = re.compile(
    r"Merged? (?:pull request #\d+ (?:in \S+ )?from (?:[^/\s]+/)?"
    r"|(?:remote(?:-tracking)? )?(?:branch|tag|commit) '|in )([^'\s]+)"
)
_TRAILER = re.compile(r"^\s*(?:[\w-]+-by|cc|change-id):.*$|<!--.*?-->|^\s*[-*] \[[ x]\].*$", re.I | re.M)
_PERSON = re.compile(
    r"\s*(?:\(?(?:[Tt]hanks(?: to)?|(?:[Rr]eported|[Pp]atch) by),? .*|<?[\w.+-]+@[\w-]+\.[\w.-]+>?|by @[\w-]+)"
)
_MUTE = _any(
    r"wip updated?s? updating changed?s? commit save[sd]? stuff misc minor small more some work progress temp tmp auto "
    r"edit(?:s|ed)? tweaks? things code files? sync checkpoint backup test(?:ing)? asdf\w* x+ foo latest new again in "
    r"and the a via upload add(?:ed)? create \S+\.\w+ v?\d\S*"
)
_NEWS_FILE = re.compile(r"[./](?:bug(?:fix(?:es)?)?|fix(?:e[sd])?)(?:\.|/|$)")
_NEWS_FIX = re.compile(rb"^[\s*+-]*(?:\S+: )?(?:Fix(?:e[sd])?|Bug ?fix:?) +[^\s]", re.MULTILINE)


def claim_of(message: str, pattern: re.Pattern[str] | None) -> Claim:
    """With the user's `pattern`, a message says that it is a fix if it matches, and otherwise does not."""
    subject, _, body = message.partition("\n")
    body, branch = _TRAILER.sub("", body).strip() if body else "", ""
    if merge := _MERGE.match(subject):
        branch, (subject, _, body) = merge[1], body.partition("\n")
        subject = "" if subject.startswith(("# ", "Conflicts", "* ", "See merge request")) else subject
    title = _PERSON.sub("", subject) or (f"Merge of {branch.rpartition('/')[2]}" if branch else "")
    issues = frozenset(_CLOSES.findall(f"{subject}\n{body}"))
    if pattern:
        is_fix = pattern.search(message) and not subject.startswith("Revert")
        return Claim(Says.FIX if is_fix else Says.OTHER_WORK, "its message matches fix-pattern", title, issues)
    subject = _PULL_NUMBER.sub("", subject[:300]).replace("`", "")
    says, why = _judged(subject, body, re.sub(r"[-_/]|(?<=[a-z])(?=[A-Z])", " ", branch), bool(issues))
    is_mute = says == Says.NOTHING and not branch and len(re.sub(r"[\W\d]", "", _MUTE.sub("", subject))) < 3
    return Claim(says, why, title, issues, is_mute)


def news_says_fix(news: Iterable[tuple[str, bytes]]) -> bool:
    return any(_NEWS_FILE.search(path) or _NEWS_FIX.search(added) for path, added in news)


def is_revert(message: str) -> bool:
    return message.startswith(("Revert", "revert", "Reapply")) or "This reverts commit " in message


def _judged(subject: str, body: str, branch: str, closes_issue: bool) -> tuple[Says, str]:
    if _OTHER_TYPE.match(subject) or _OTHER_WORK.match(subject) or _OTHER_WORK.match(branch):
        return Says.OTHER_WORK, ""
    # "Fixes #12" is also how features close their issues.
    plain = _CLOSES.sub("", subject)
    is_feature = bool(_FEATURE.match(plain)) and not re.match(
        r"\W*add\w* (?:a )?(?:missing|fix|check|guard)", plain, re.I
    )
    rest = _NOT_BEHAVIOUR.sub("", plain)
    if not is_feature and (word := _FIX.search(rest) or _FIX_ELSEWHERE.search(rest)):
        return Says.FIX, f"its message says '{word[0].lower()}'"
    if rest != plain or _NOT_BEHAVIOUR.search(branch):
        return Says.OTHER_WORK, ""
    if word := _TROUBLE.search(plain):
        return Says.HINT if is_feature else Says.FIX, f"its message says '{word[0].lower()}'"
    if word := _FIX.search(branch):
        return Says.HINT if is_feature else Says.FIX, f"its branch's name says '{word[0].lower()}'"
    if plain != subject and _FIX.search(subject):
        return Says.HINT if is_feature else Says.FIX, "its message says that it fixes an issue"
    if is_feature:
        return Says.OTHER_WORK, ""
    first_paragraph = re.split(r"\n\s*[*-] ", f"\n{body}", maxsplit=1)[0]  # a squash lists the branch's own slips
    if _BODY_SAYS_FIX.search(_NOT_BEHAVIOUR.sub("", first_paragraph)) or _TROUBLE.search(first_paragraph):
        return Says.HINT, "its message describes a bug"
    if closes_issue or _NAMES_ISSUE.search(subject) or re.search(r"(?i)\b(?:issue|gh) ?\d|^\d{2,} ", branch):
        return Says.HINT, "it names an issue"
    if _CORRECTIVE.match(subject) or _TROUBLE_HINT.search(subject):
        return Says.HINT, "it is worded as a correction"
    return Says.NOTHING, ""
