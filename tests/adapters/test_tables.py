import io
import zipfile
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_reliability import ReliabilityError, Settings, load
from pytest_reliability.adapters import _files

COUNTS, TIMES = ([1.5, 3, 7], [4, 0, 2], 7), ([1.5, 3, 7], None, 7)


def read(path, **settings):
    data = load(path, **settings)
    return data.times.tolist(), None if data.counts is None else data.counts.tolist(), data.end


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,count\n1.5,4\n3,0\n7,2", COUNTS),
        ("Time;Count\r\n1,5;4\r\n3;0\r\n7;2\r\n", COUNTS),
        ('time,count\n"1,5",4\n3,0\n7,2', COUNTS),
        ("sep=|\ntime|count\n1.5|4\n3|0\n7|2", COUNTS),
        ("Faults in release 4, by week\n\n TIME (h)\tFailures \n7\t2\n\t\n1.5\t4\n3\t0\nTotal\t6\n", COUNTS),
        ("# from the lab\ntime  cumulative faults\n1.5   4\n3     4\n7     6", COUNTS),
        ("time count\n0 0\n1.5 4\n3 0\n7 2", COUNTS),
        ("| time | count |\n|---|---|\n| 1.5 | 4 |\n| 3 | 0 |\n| 7 | 2 |", COUNTS),
        ("T,FC,CFC,E,F,C\n1.5,4,4,1,1,1\n3,0,4,1,1,1\n7,2,6,1,1,1", COUNTS),
        ('"time","fault"\n1.5,4\n1.5,0\n4,2', COUNTS),
        ("time,fault,indicator\n1.5,3,1\n1.5,0,0\n4,2,0", COUNTS),
        ("1 4 1.5\n2 0 1.5\n3 2 4\n", COUNTS),
        (f'time,count,note\n1.5,4,"{"x" * 800_000}"\n3,0,\n7,2,"a\nb"', COUNTS),
        ("time,count,component\n1.5,3,a\n1.5,1,b\n3,0,a\n7,2,b", COUNTS),
        ("Week,Bugs\nWeek 14,4\nWeek 15,0\nWeek 16,2", ([1, 2, 3], [4, 0, 2], 3)),
        ("Interval,Failures\n1,4\n2,0\n3,2", ([1, 2, 3], [4, 0, 2], 3)),
        ("week,hours,bugs\n1,1.5,4\n2,1.5,0\n3,4,2", COUNTS),
        ("month,bugs\nJan,4\nFeb,0\nMar,2", ([1, 2, 3], [4, 0, 2], 3)),
        ("day,count\n0,4\n1,0\n2,2", ([1, 2, 3], [4, 0, 2], 3)),
        ("date,count\n2026-01-12,0\n2026-01-05,4\n2026-01-19,2", ([7, 14, 21], [4, 0, 2], 21)),
        ("2026-01-01\n2026-01-03\n2026-01-01\n", ([1, 2, 3], [2, 0, 1], 3)),
        ("interval\n1.5\n1.5\n4", TIMES),
        ("interval\n1,5\n1,5\n4", TIMES),
        ("Failure time\n7\n1.5\n3", TIMES),
        ("FN,IF,FT\n3,4,7\n1,1.5,1.5\n2,1.5,3", TIMES),
        ("FN,IF\n3,4\n1,1.5\n2,1.5", TIMES),
        ("Seconds\n1 1.5 1\n2 1.5 3\n3 4 1\n", TIMES),
        ("interval,failed\n1.5,1\n1.5,1\n4,0", ([1.5, 3], None, 7)),
        ("time,fault,indicator\n1.5,0,1\n1.5,0,1\n4,0,0", ([1.5, 3], None, 7)),
        ('time\n"1,234.5"\n2 000', ([1234.5, 2000], None, 2000)),
        ("time;count\n1.234,5;1\n2.000;1", ([1234.5, 2000], [1, 1], 2000)),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, str) else "",
)
def test_layouts_as_people_type_them(write, text, expected):
    assert read(write(text)) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(write, encoding):
    assert read(write("Défauts\ntime,count\n1.5,4\n3,0\n7,2\n", encoding=encoding)) == COUNTS


@given(st.lists(st.integers(0, 99), min_size=2, max_size=20), st.sampled_from(",;\t| "), st.randoms())
def test_any_separator_and_row_order_give_the_same_counts(tmp_path_factory, counts, separator, random):
    rows = [f"{time}{separator}{count}" for time, count in enumerate(counts, 1)]
    random.shuffle(rows)
    path = tmp_path_factory.mktemp("table") / "t.txt"
    path.write_text("\n".join([f"time{separator}count", *rows]), encoding="utf-8")
    assert load(path).counts.tolist() == counts


@given(
    st.text(alphabet='timecoundav,;"\n\t -.0123456789[{', max_size=40), st.sampled_from(["", "time,count\n", "date\n"])
)
def test_any_text_is_read_or_refused_with_its_name(tmp_path_factory, text, header):
    path = tmp_path_factory.mktemp("table") / "odd.csv"
    path.write_text(header + text, encoding="utf-8")
    try:
        outcome = _files.read(str(path), Settings()).origin.name
    except ReliabilityError as error:
        outcome = str(error)
    assert "odd.csv" in outcome


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time,count\n1,4\n\n2,-1\n", "row 4: '-1' under 'count' is negative"),
        ("time,count\n1,4\n2,1.5\n", "row 3.*not a whole number"),
        ("time,count\n1,4\n2,\n", "row 3: the empty cell"),
        ("time,count\n1,4\n2,nan\n", "row 3.*not a number"),
        ("time,cumulative\n1,4\n2,3\n", "row 3.*cannot fall"),
        ("T,FC,CFC\n1,4,4\n2,1,6\n", "row 3.*not the sum of 'FC'"),
        ("FN,IF,FT\n1,3,3\n2,30,50\n", "row 3.*not the sum of 'IF'"),
        ("time,count\n1,4\n2,1\n2,3\n", "row 4.*repeats row 3"),
        ("time,count\n1,5,4\n", "row 2 has 3 cells"),
        ("time;count\n1,500;4\n2,500;1\n", "row 2.*--decimal"),
        ("date,count\n2026-01-01,1\n2026-02-30,1\n", "row 3.*not a date"),
        ("time,bugs,defects\n1,2,3\n", "--columns count=2"),
        ("time,Ausfälle\n1,2\n2,0\n", "'Ausfälle' could be a count"),
        ("date,new\n2026-01-01,2\n", "--columns 'count=new'"),
        ("alpha,beta\n1,2\n", "--columns time=NAME"),
        ("3\n30\n113\n", "--columns interval=1"),
        ("1 3 1\n2 30 1\n3 113 1\n", "--columns interval=2"),
        ('time,count\n1,"4\n2,1\n', "row 2.*cut short"),
        ("time,count,effort\n1,4,1\n2,1", "middle of row 3"),
        ("time,count\n", "no rows"),
        ("\n\n", "is empty"),
        (b"\x89PNG\r\n\0\0", "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (b"PK\x03\x04oops", "not a readable xlsx"),
        ("[" * 5000, "over the limit of 100 levels"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_is_refused_with_its_place_and_remedy(write, content, message):
    with pytest.raises(ReliabilityError, match=f"data.csv.*{message}"):
        load(write(content))


def test_options_settle_what_is_ambiguous(write, cli):
    assert read(write("alpha,beta\n4,1.5\n0,3\n2,7"), columns={"time": "Beta", "count": "1"}) == COUNTS
    assert read(write("1.5\n1.5\n4"), columns={"interval": "1"}) == TIMES
    assert read(write("time\n1,500\n3\n7"), decimal="comma") == TIMES
    result = cli("report", write("a,b\n1,4\n2,1\n"), "--columns", "time=a", "--columns", "count=b", "--unit", "shifts")
    assert "Read as counts in 'b', with each period's end in 'a'." in result.out
    assert "5 distinct faults in 2 shifts" in result.out


def test_unsorted_times_that_may_be_intervals_pass_no_gate_until_confirmed(write, cli):
    path = write("time\n30\n3\n113\n")
    assert cli("gate", path, "--min-mtbf", 1).status == 3
    assert cli("gate", path, "--min-mtbf", 1, "--columns", "time=time").status == 0


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("week,count\n50,2\n51,1\n52,1\n1,7\n2,9\n3,12", "one gap longer"),
        ("week,count\n1,9\n2,5\n3,4\n44,2\n5,1\n6,1", "one gap longer"),
        ("date,count\n2026-01-05,9\n2026-01-12,5\n2162-01-19,0", "in the future"),
        ("hours,bugs\n40,9\n38,5\n35,4\n20,1", "--columns length=hours"),
    ],
    ids=range(4),
)
def test_a_likely_slip_passes_no_gate(write, cli, text, doubt):
    result = cli("gate", write(text + "\n"), "--min-mtbf", 0.001)
    assert result.status == 3
    assert doubt in result.out


def test_effort_and_damage(write):
    data = load(write("time,count,effort,damage\n2,1,5,7\n1,2,3,10\n"))
    assert (data.effort.tolist(), [fault.damage for fault in data.details]) == ([3, 5], [5, 5, 7])


def workbook(write, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return write(content.getvalue(), "data.xlsx")


def test_workbooks(write):
    table = [["Release 4"], [], ["Time", "Count"], [1.5, 4], [3, 0], [7.0, "2"]]
    assert read(workbook(write, Notes=[["ask first"]], Data=table)) == COUNTS
    several = workbook(write, Old=[["Date"], [datetime(2026, 1, 1)], [datetime(2026, 1, 2)]], New=table)
    assert (read(several, sheet="new"), read(several, sheet="Old")) == (COUNTS, ([1, 2], [1, 1], 2))
    with pytest.raises(ReliabilityError, match=r"'Old', 'New'.*--sheet"):
        load(several)
    with pytest.raises(ReliabilityError, match=r"row 2.*formula with no saved value"):
        load(workbook(write, Data=[["time", "count"], [1, "=1+1"]]))


@pytest.mark.parametrize(
    ("part", "message"),
    [(b" " * (20 << 20), "unpacks to over"), (b'<!DOCTYPE x [<!ENTITY a "b">]>', "entities")],
    ids=["size", "entities"],
)
def test_workbook_bombs_are_refused(write, part, message):
    path = workbook(write, Data=[["time"], [1]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", part)
    with pytest.raises(ReliabilityError, match=message):
        load(path)


def test_a_file_past_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr("pytest_reliability.adapters._reading.text.MOST_FILE_BYTES", 10)
    with pytest.raises(ReliabilityError, match="over the limit"):
        load(write("interval\n1\n2\n3\n"))
