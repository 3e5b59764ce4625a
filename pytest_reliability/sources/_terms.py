"""What trackers call a bug, a duplicate, a rejected report and a finished ticket."""

import re
from functools import lru_cache

from pytest_reliability._base.text import folded


def _names(listed: str) -> frozenset[str]:
    return frozenset(folded(name) for name in listed.split("|"))


_BUG = _names(
    "bug|bugs|defect|defects|fault|error|bugfix|sub-bug|sub-defect|bogue|anomalie|defaut|erreur|fehler|softwarefehler"
    "|defecto|fallo|erro|defeito|błąd|błąd w programie|errore|difetto|fout|chyba|bugg|fel|fejl|feil|virhe|bugi|viga"
    "|hiba|eroare|hata|villa|ошибка|баг|дефект|помилка|バグ|不具合|缺陷|故障|错误|錯誤|漏洞|버그|결함|lỗi"
)
_DUPLICATE = _names(
    "duplicate|duplicated|dup|dupe|doublon|duplique|duplicado|duplicada|duplicar|duplikat|duplicato|duplicaat"
    "|dubblett|dublet|duplicita|kaksoiskappale|дубликат|дублікат|重複|重复|중복"
    "|doppelt|duplicata|dubbele melding|kopia|повтор|duplicitni|kopia av annan|masolat|kopya|二重登録|重复问题|重複問題"
)
_REJECTED = _names(
    "invalid|not a bug|notabug|not bug|not a defect|not a problem|not an issue|wontfix|won't fix|wont fix|will not fix"
    "|won't do|wont do|not planned|rejected|declined|cancelled|canceled|cannot reproduce|can't reproduce"
    "|not reproducible|worksforme|works for me|works as designed|works as intended|working as intended|by design"
    "|as designed|spam|ne sera pas corrige|ne sera pas fait|rejete|refuse|annule"
    "|impossible a reproduire|non reproductible|invalide|wird nicht behoben|wird nicht gemacht|abgelehnt"
    "|wird nicht erledigt|nicht reproduzierbar|kein fehler|ungultig|no se hara|no se arreglara"
    "|no se solucionara|no se puede reproducir|no reproducible|rechazado|rechazada|cancelado|invalido"
    "|nao vai ser feito|nao sera feito|nao sera corrigido|nao pode ser reproduzido|nao e possivel reproduzir|rejeitado"
    "|nie do naprawy|nie do zrobienia|nie zostanie naprawione|nie mozna odtworzyc|odrzucone|non riproducibile"
    "|non verra risolto|rifiutato|не будет исправлено|не воспроизводится|отклонено|отменено|再現不可|対応しない"
    "|无法重现|不予修复|无法再次复现|재현 불가"
    "|removed|unable to reproduce|not fixable|no change required|unlosbar|keine anderung notwendig|pas une anomalie"
    "|impossible a corriger|no es corregible|no es una incidencia|incapaz de reproduzir|impossivel de reproduzir"
    "|nao corrigivel|nao resoluvel|sem alteracoes necessarias|nao sao necessarias alteracoes|nao sera resolvido"
    "|incapace di riprodurla|non correggibile|non e una anomalia|non verra corretta|niet te repliceren|geen bug"
    "|niet oplosbaar|wordt niet opgelost|nie do powtorzenia|nienaprawialny|nie wymaga obsługi|nie zostanie naprawiony"
    "|не удаётся воспроизвести|нерешаема|изменения не нужны|отказ в исправлении|не відтворювана|не виправляється"
    "|не проблема|не буде вирішена|nelze reprodukovat|nelze opravit|neni vyzadovana zmena|nebude opraveno"
    "|修正不可|修正不要|無法重現|无法修复|無法修復|不必改|無須修正|不做修改|不做處理|재현안됨|수정불가|버그아님|수정안함"
)
# As a status or a label, these may be said of a live bug.
_REJECTED_AS_RESOLUTION = _names("incomplete|obsolete|abandoned|moved|incomplet|unvollstandig|incompleto")
_OPEN = _names(
    "open|opened|reopened|re-opened|new|to do|backlog|in progress|in review|assigned|confirmed|unconfirmed|blocked"
    "|ouvert|rouvert|a faire|en cours|offen|erneut geoffnet|in arbeit|abierta|reabierta|en curso|aberto|reaberto"
    "|todo|active|approved|committed|proposed|triage|feedback|acknowledged|patch available|neu|nouveau|nueva|novo"
    "|nuova|nieuw|nowy|zugewiesen|affecte|asignada|atribuido|retorno|aperta|riaperta|heropend|otwarty|wiedereroffnet"
    "|ponownie otwarty|новая|назначена|открыта|открыт|переоткрыта|повторно открыта|відкрита|відкрита знову|otevreny"
    "|znovuotevreny|oppen|ateroppnat|新規|差し戻し|新建|未处理|重新打开|尚未分析|已重啟|개설|재발생"
)
_DONE = _names(
    "done|closed|resolved|fixed|verified|completed|complete|released|termine|termine(e)|ferme|fermee|resolu|fertig"
    "|erledigt|geschlossen|gelost|finalizada|finalizado|cerrada|cerrado|resuelta|resuelto|hecho|listo|concluido"
    "|itens concluidos|fechado|fechada|resolvido|gotowe|zamkniete|rozwiazane|zrobione|fatto|chiuso|chiusa|risolto"
    "|gereed|gesloten|opgelost|hotovo|klart|готово|закрыт|закрыта|решен|выполнено|完了|クローズ|解決済み|完成|已关闭"
    "|已解决|완료|닫힘|traite|encerrado|risolta|afgesloten|rozwiazany|zamkniety|решена|выполнена|вирішена|закрита"
    "|vyreseny|uzavreny|löst|stangt|megoldva|lezarva|cozumlenmis|kapalı|解決済|已解決|已結束|해결된 이슈|종료된 이슈"
    "|corrige|corregida|corrigido|poprawiony|fixat|実装済|已修正|수정됨|fixed and verified|implemented|delivered"
)
_UNRESOLVED = _names(
    "|unresolved|none|null|n/a|pending|open|not fixed|reopened"
    "|non resolu|nicht erledigt|sin resolver|nao resolvido|nierozwiazane|non risolto"
    "|не решено|нет решения|未解決|未解决|미해결"
)
_NO_TYPE = _names("|issue|none|null")  # GitLab's type for everything
# "type: bug", "kind/bug", "C-bug" and "bug 🐛" are all the label "bug".
_PREFIX = re.compile(r"^(?:type|kind|category|issue|status|state|resolution|closed|confirmed|is|c|t|r|s) ")
_NOT_A_WORD = re.compile(r"[^\w' ]+")


@lru_cache(maxsize=4096)
def _meanings(name: str) -> frozenset[str]:
    bare = " ".join(_NOT_A_WORD.sub(" ", folded(name)).split())
    return frozenset({folded(name), bare, _PREFIX.sub("", bare), " ".join(dict.fromkeys(bare.split()))})


def is_bug(name: str) -> bool:
    meanings = _meanings(name)
    qualified = any(re.fullmatch(r"bug \w+|(?!no |not |non |kein )\w+ (?:bug|defect)", meaning) for meaning in meanings)
    return (qualified or not _BUG.isdisjoint(meanings)) and not is_rejection(name)


def is_duplicate(name: str) -> bool:
    return not _DUPLICATE.isdisjoint(_meanings(name))


def is_rejection(name: str) -> bool:
    return not _REJECTED.isdisjoint(_meanings(name))


@lru_cache(maxsize=4096)
def is_rejecting_resolution(name: str) -> bool:
    return not _REJECTED_AS_RESOLUTION.isdisjoint(_meanings(name))


@lru_cache(maxsize=4096)
def is_open_status(status: str) -> bool:
    """Whether it is known to mean that work goes on, such as "In Progress"."""
    return not _OPEN.isdisjoint(_meanings(status))


@lru_cache(maxsize=4096)
def is_done_status(status: str) -> bool:
    """Whether it is known to mean that work has ended, such as "Closed" or "Won't Fix"."""
    return not _DONE.isdisjoint(_meanings(status)) or is_duplicate(status) or is_rejection(status)


@lru_cache(maxsize=4096)
def is_resolution(name: str) -> bool:
    """False for a blank, and for the words that trackers use for one, such as "Unresolved"."""
    return _UNRESOLVED.isdisjoint(_meanings(name)) and not is_open_status(name)


def is_type(name: str) -> bool:
    return _NO_TYPE.isdisjoint(_meanings(name))


@lru_cache(maxsize=4096)
def severity_in(labels: tuple[str, ...]) -> str:
    marked = re.compile(r"(?:severity|priority|sev|prio)\b|[ps]\d$|critical$|blocker$", re.IGNORECASE)
    return next((label for label in labels if marked.match(label)), "")


@lru_cache(maxsize=4096)
def component_in(labels: tuple[str, ...]) -> str:
    marked = (
        re.match(r"(?:component|comp|area|module|topic) ?(?:::|[:/-]) ?(.+)", label, re.IGNORECASE) for label in labels
    )
    return next((match[1] for match in marked if match), "")
