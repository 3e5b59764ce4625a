"""What people and trackers call each column. Only whole names match: 'Creator' is not 'Created'."""

import re
from functools import lru_cache

from pytest_reliability.sources import folded

# Within a role, an earlier name wins over a later one.
_NAMES = {
    "interval": "interval|if|intervals|time between failures|times between failures|tbf|interfailure time"
    "|inter failure time|interfailure times|time since last failure|time since previous failure|time interval|gap",
    "time": "ft|failure time|failure times|cumulative time|time of failure|t|time|times|end|period end|elapsed"
    "|elapsed time|test time|execution time|cpu time|hours|seconds|minutes|days|weeks|months|zeit|temps|tiempo",
    "period": "day|week|month|hour|year|quarter|period|sprint|iteration|build|run|test day|test week|interval number"
    "|tag|woche|jour|semaine|dia|semana",
    "count": "fc|count|counts|fault|faults|failures|failure|failure count|fault count|bugs|defects|errors|bug count"
    "|defect count|new faults|new bugs|new defects|new failures|faults found|bugs found|defects found"
    "|number of failures|number of faults|number of bugs|number of defects|number of errors|anzahl|fehler|nombre",
    "cumulative": "cfc|cumulative|cumulative count|cumulative counts|cumulative failures|cumulative faults"
    "|cumulative bugs|cumulative defects|cumulative errors|cumulative failure count|cum faults|cum failures"
    "|cum count|total faults|total failures|total bugs|total defects|running total",
    "length": "length|period length|interval length|duration|width",
    "effort": "effort|e|testing effort|test effort|testers|person hours|man hours|tests run|test cases|tc",
    "damage": "damage|cost|loss",
    "failed": "failed|indicator|event",
    "number": "fn|failure number|failure no|number|no|nr|#",
    "date": "created|created at|createdat|opendate|opened|creation date|date created|created on|created date"
    "|creation time|creation ts|open date|opened at|date opened|reported|date reported|submitted|found on|date found"
    "|creation|creee|creada|creado|criado|criada|utworzono|utworzone|erstellt|creato|creati|aangemaakt|vytvoreno"
    "|vytvorene|oprettet|opprettet|skapad|skapat|luotu|loodud|letrehozva|creat|olusturuldu|olusturulan|stofnad"
    "|создано|дата создания|створено|作成日|作成済み|创建日期|已创建|创建时间|已建立|建立日期|생성일|만듦|생성됨"
    "|date submitted|submitted on|submit date|date open|opened on|reported on|report date|reported date|found date"
    "|date raised|raised on|date logged|logged on|date detected|detected on|detected on date|date identified"
    "|meldungsdatum|date de soumission|fecha de envio|data de envio|data do envio|inserita il|aangemeld op|создан"
    "|data zgłoszenia|зареєстрована|datum vlozeni|rapporterad datum|bekuldes datuma|gonderme tarihi|登録日|报告日期"
    "|回報日期|보고일"
    "|date|dates|timestamp|datetime|failure date|datum|fecha|data|дата",
    "fixed": "resolved|resolution date|resolutiondate|resolved at|closed at|closedat|closed|closed date|date closed"
    "|close date|date close|closed on|closing date|date resolved|resolved date|resolved on|fix date|fixed date"
    "|completed|completed at|cf last resolved|last resolved|fixed on|date fixed|fixed"
    "|resolu|resolue|resuelta|resuelto|resolvido|rozwiazano"
    "|rozwiazane|erledigt|risolto|risolti|opgelost|vyreseno|vyriesene|løst|lost|ratkaistu|lahendatud|megoldva"
    "|rezolvat|cozuldu|дата решения|решено|вирішено|解決日|已解决|解决日期|已解決|해결일|해결됨",
    "updated": "updated|updated at|updatedat|changeddate|changed|last updated|mise a jour|actualizada|atualizado"
    "|atualizado(a)|zaktualizowano|aktualisiert|aggiornato|bijgewerkt|обновлено|更新日|已更新"
    "|changed date|last update|mis a jour|ultima modifica|aktualizacja|изменен|изменена|оновлена|aktualizace"
    "|uppdaterad|frissitve|guncellendi|最后更新|수정일",
    "key": "issue key|work item key|key|iid|bug id|cle de ticket|clave de incidencia|chave da item|chave do item"
    "|klucz zgłoszenia|vorgangsschlussel|chiave ticket|issuecode|ключ задачи|ключ проблемы|ключ запроса|課題キー"
    "|问题关键字|事务密钥|이슈 키|issue id|id|ticket|defect id|identifiant|núm|meldingsnummer|identyfikator"
    "|номер|编号|編號",
    "title": "summary|title|short desc|subject|resume|resumen|resumo|podsumowanie|zusammenfassung|riepilogo"
    "|samenvatting|souhrn|sammanfattning|sammendrag|yhteenveto|rezumat|ozet|тема|резюме|要約|概要|摘要|요약"
    "|riassunto|temat|сводка|shrnuti|osszefoglalo",
    "type": "issue type|work type|work item type|issuetype|bug type|type de ticket|tipo de incidencia|tipo de item"
    "|typ zgłoszenia|vorgangstyp|tipo ticket|tipo di ticket|typ pozadavku|typ ulohy|arendetyp|sagstype|sakstype"
    "|asian tyyppi|tehtavatyyppi|probleemi tuup|feladattipus|ugytipus|tip problema|konu turu|тип задачи|тип запроса"
    "|тип проблемы|тип завдання|課題タイプ|问题类型|事务类型|議題類型|이슈 유형|type|tracker|tipo|typ",
    "status": "status|bug status|state|etat|estado|stato|stav|tila|olek|allapot|stare|durum|статус|ステータス|状态"
    "|狀態|상태|состояние",
    "stage": "status category|categorie d'etat|categoria de estado|statuskategorie|категория статуса",
    "resolution": "resolution|state reason|statereason|resolucion|resolucao|rozwiazanie|losung|risoluzione|oplossing"
    "|resolutie|reseni|riesenie|løsning|losning|ratkaisu|lahendus|megoldas|rezolutie|cozum|решение|резолюция"
    "|вирішення|解決状況|解决结果|解决方案|해결책|해결"
    "|solucao|motivazione|резолюція|dontes|处理状况|問題分析|해결 상태|resolved reason|reason",
    "labels": "labels|label|etiquettes|etiquetas|rotulos|categorias|etykiety|stichworter|etichette|метки"
    "|ラベル|标签|레이블",
    "severity": "severity|bug severity|custom field (severity)|schweregrad|severite|gravedad|gravidade|gravita"
    "|серьезность|влияние|深刻度|严重性|priority|priorite|prioridad|prioridade|priorytet"
    "|prioritat|priorita|prioriteit|приоритет|優先度|优先级|우선순위",
    "component": "component|components|component/s|module|composants|componentes|komponenten|komponente(n)"
    "|komponenty|componenti|компоненты|コンポーネント|模块",
    "milestone": "milestone|target milestone|fix version/s|fix versions"
    "|versions corrigees|versiones corregidas|losungsversionen|losungsversion(en)",
    "affects": "affects version/s|affects versions|affects version|affected version|affected versions|version|found in"
    "|affecte la/les version(s)|versions affectees|versiones afectadas|betrifft version(en)|betroffene versionen",
    "url": "url|link|html url",
}
ROLES = tuple(_NAMES)
OF_TICKETS = ("key", "title", "type", "status", "resolution", "labels", "updated")
REPEATABLE = ("labels", "milestone", "affects")
NUMERIC = (
    "interval",
    "time",
    "period",
    "count",
    "cumulative",
    "length",
    "effort",
    "damage",
    "failed",
    "number",
)
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")


def words(listed: str) -> frozenset[str]:
    return frozenset(map(folded, listed.split("|")))


_ROLE_OF = {folded(name): (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split("|"))}


@lru_cache(maxsize=4096)
def role_of(header: str) -> tuple[str, int] | None:
    """The role that a header names, and how far down that role's names it stands."""
    if len(header) > 80:
        return None
    name = folded(header)
    return _ROLE_OF.get(name) or _ROLE_OF.get(_BRACKETED.sub("", name))


def unit_in(header: str) -> str | None:
    """'Time (hours)' and 'Week' give their unit away."""
    bracketed = _BRACKETED.search(header)
    word = folded(bracketed[1] if bracketed else header)
    word = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "hrs": "hour"}.get(word, word)
    known = re.fullmatch(
        r"((?:test |cpu )?(?:second|minute|hour|day|week|month|quarter|year|sprint|build|run))s?", word
    )
    return f"{known[1]}s" if known else None
