import json

import pytest
from support import ROOT

from pytest_reliability import ReliabilityError, load


def first_date(path, **settings):
    return f"{load(path, **settings).details[0].found_on:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    "written",
    [
        "19/Feb/26 7:31 PM",
        "19/Feb/26 19:31",
        "19/févr./26 7:31 PM",
        "19/lut/26 7:31 PM",
        "19/fev/26 7:31 PM",
        "19/фев/26 19:31",
        "19/二月/26 7:31 下午",
        "19. Februar 2026 19:31",
        "19 de febrero de 2026, 7:31 p. m.",
        "Feb 19, 2026 7:31pm",
        "Thu, 19 Feb 2026 20:31:00 +0100",
        "Thursday, February 19th, 2026 at 7:31 PM",
        "2026-02-19T21:31:00.000+0200",
        "2026-02-19 19:31:00 UTC",
        "2026/2/19 19:31",
        "2026年2月19日 19:31",
        "19.02.2026 19:31",
        "2/19/26 7:31 PM",
        "46072.8131944",
        "1771529460",
    ],
)
def test_date_spellings(write, written):
    assert first_date(write(f'Issue Type,Created\nBug,"{written}"\n')) == "2026-02-19 19:31"


def test_the_order_of_day_and_month_comes_from_every_date_or_from_the_option(write):
    assert first_date(write("Created,Resolved\n03/02/2017 12:10 AM,03/16/2017 09:10\n")) == "2017-03-02 00:10"
    ambiguous = write("Created\n03/02/2017 09:10\n")
    assert first_date(ambiguous, date_order="dmy") == "2017-02-03 09:10"
    for text, message in (
        ("03/02/2017", "row 2.*--date-order dmy or --date-order mdy"),
        ("13/02/2017\n02/14/2017", "row 3.*not a date"),
        ("21/03/02\n21/03/25", "--date-order ymd"),
        ("2017-01-01\nlast week", "row 3.*not a date"),
    ):
        with pytest.raises(ReliabilityError, match=message):
            load(write(f"Created\n{text}\n"))


@pytest.mark.parametrize(
    ("header", "bug", "other", "duplicate", "encoding"),
    [
        ("Creator,Work type,Resolution,Created", "Bug", "Story", "Duplicate", "utf-8"),
        ("Créateur,Type de ticket,Résolution,Création", "Bogue", "Tâche", "Doublon", "cp1252"),
        ("Creador,Tipo de Incidencia,Resolución,Creada", "Error", "Historia", "Duplicado", "utf-16"),
        ("Criador,Tipo de item,Resolução,Criado", "Bug", "Tarefa", "Duplicado", "utf-8-sig"),
        ("Twórca,Typ zgłoszenia,Rozwiązanie,Utworzono", "Błąd w programie", "Zadanie", "Duplikat", "cp1250"),
        ("Ersteller,Vorgangstyp,Lösung,Erstellt", "Fehler", "Aufgabe", "Duplikat", "cp1252"),
        ("Автор,Тип задачи,Решение,Создано", "Ошибка", "Задача", "Дубликат", "cp1251"),
        ("作成者,課題タイプ,解決状況,作成日", "バグ", "タスク", "重複", "cp932"),
    ],
    ids=range(8),
)
def test_jira_in_its_languages(write, header, bug, other, duplicate, encoding):
    rows = "".join(f"x,{kind},{how},2026-01-01 10:00\n" for kind, how in ((bug, ""), (other, ""), (bug, duplicate)))
    data = load(write(f"{header}\n{rows}", encoding=encoding))
    assert (data.faults, data.origin.set_aside) == (1, {"tickets that are not bugs": 1, "duplicates": 1})


def test_gitlab(write):
    path = write(
        "Title,Issue ID,URL,State,Created At (UTC),Closed At (UTC),Milestone,Labels\n"
        "Crash,1,https://git.example/1,Closed,2026-01-01 12:00:00,2026-01-03 12:00:00,4.0,"
        '"type::bug,severity::1,area/ui"\n'
        "Wish,2,,Open,2026-01-05 12:00:00,,4.0,debug\n"
        'Old,3,,Open,2026-01-02 12:00:00,,3.0,"bug"\n'
        'No,4,,Closed,2026-01-02 12:00:00,,4.0,"bug,not a bug"\n'
    )
    data = load(path, milestone="4.0")
    (fault,) = data.details
    assert (fault.fixed, fault.severity, fault.component, fault.url) == (
        2,
        "severity::1",
        "ui",
        "https://git.example/1",
    )
    assert data.end == 4
    assert set(data.origin.set_aside) == {
        "tickets of other milestones",
        "tickets that are not bugs",
        "rejected reports",
    }
    assert [load(path, **choice).faults for choice in ({}, {"labels": "DEBUG"}, {"all_tickets": True})] == [2, 1, 3]
    assert load(path, since="2026-01-02", until="2026-01-10").end == pytest.approx(9)
    with pytest.raises(ReliabilityError, match=r"Did you mean '4\.0'"):
        load(path, milestone="4.1")


def test_bugzilla(write):
    data = load(
        write(
            "Bug ID;Status;Resolution;Summary;Severity;Opened\n"
            "1;NEW;---; =x;major;2026-01-01 10:00:00\n"
            "2;RESOLVED;WORKSFORME;b;major;2026-01-02 10:00:00\n"
            "3;NEW;---;c;enhancement;2026-01-03 10:00:00\n"
            "4;VERIFIED;FIXED;d;minor;2026-01-04 10:00:00\n"
        )
    )
    assert [(fault.title, fault.status) for fault in data.details] == [("=x", "open"), ("d", "fixed")]


def test_an_open_bug_is_never_lost_to_a_placeholder_or_an_ambiguous_word(write):
    rows = ("In Progress,N/A,,bug", "Re-opened,Fixed,2026-02-01,bug", "Incomplete,,,bug", "New,,,bug;moved")
    text = "".join(f"TBD,2026-01-0{day},{row}\n" for day, row in enumerate(rows, 1))
    data = load(write(f"ID,Created,Status,Resolution,Resolved,Labels\n{text}"))
    assert [fault.is_open for fault in data.details] == [True] * 4


@pytest.mark.parametrize("until", ["9999-12-31", "20261221"])
def test_time_not_yet_observed_is_no_evidence(write, until):
    with pytest.raises(ReliabilityError, match="in the future"):
        load(write("Created\n2026-01-01\n"), until=until)


def test_repeated_label_columns_and_joined_exports(write):
    header = "Issue key,Created,Labels,Labels\n"
    data = load(write(f"{header}A-1,2026-01-01,bug,ui\n{header}A-1,2026-01-01,bug,ui\nA-2,2026-01-02,ui,bug\n"))
    assert (data.faults, data.origin.set_aside) == (2, {"repeated rows": 1})


def issue(number, **more):
    return {"number": number, "created_at": "2026-01-01T10:00:00Z", "state": "closed", "labels": ["bug"], **more}


def jira_page(*keys, **more):
    fields = {"created": "2026-04-28T15:33:15.438+0200", "issuetype": {"name": "Bug"}, "resolution": {"name": "Done"}}
    return json.dumps({"issues": [{"key": key, "fields": fields} for key in keys], **more})


def test_saved_replies(write):
    pages = json.dumps([issue(1), issue(2, pull_request={})]) + json.dumps(
        [issue(3, state_reason="not_planned"), issue(4)]
    )
    data = load(write(pages, "issues.json"))
    assert (data.faults, data.origin.set_aside) == (2, {"pull requests": 1, "rejected reports": 1})
    assert load(write(jira_page("A-1", nextPageToken="x") + "\n" + jira_page("A-2", isLast=True))).faults == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (jira_page("A-1", nextPageToken="x"), "cut short"),
        (jira_page("A-1", total=2), "cut short"),
        (json.dumps([issue(1)])[:-9], "cut short: .*line 1"),
        ('{"message": "Bad credentials"}', "error from the tracker"),
        ('[{"number": 1}]', "#1 has no creation date.*createdAt"),
        (json.dumps([issue(1, created_at="soon")]), "#1: 'soon' is not a date"),
    ],
    ids=range(6),
)
def test_a_saved_reply_that_is_not_whole_is_refused(write, text, message):
    with pytest.raises(ReliabilityError, match=message):
        load(write(text, "issues.json"))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("[]", "no tickets at all"),
        (json.dumps([issue(1, labels=["idea"])]), "No ticket counted as a bug"),
        (json.dumps([issue(1, state="OPEN")]), "closed ones may have been left out"),
        (json.dumps([issue(n) for n in range(30)]), "exactly 30"),
        ("Issue Type,Created\n" + "Bug,2026-01-01\n" * 1000, "exactly 1,000"),
    ],
    ids=range(5),
)
def test_silence_and_likely_cuts_pass_no_gate(write, cli, text, doubt):
    result = cli("gate", write(text), "--max-open-faults", 9999)
    assert result.status == 3
    assert doubt in result.out


def test_the_user_can_vouch_for_an_export(write, cli):
    assert (
        cli("gate", write(json.dumps([issue(1, state="OPEN")])), "--max-open-faults", 1, "--whole-export").status == 0
    )


def test_a_closing_date_does_not_make_an_unknown_status_mean_closed(write):
    path = write("id,status,created,resolved\n1,Taas,2026-03-02,2026-03-03\n2,Taas,2026-03-04,2026-03-05\n", "a.csv")
    assert [fault.is_open for fault in load(path).details] == [True, True]
    assert [fault.is_open for fault in load(path, closed_statuses=["Taas"]).details] == [False, False]


def test_spaces_within_headers_do_not_outbid_tabs(write):
    linear = ROOT / "tests/adapters/cases/linear.csv"
    with_tabs = write(linear.read_text(encoding="utf-8").replace(",", "\t"), "linear.tsv")
    assert load(with_tabs).details == load(linear).details
