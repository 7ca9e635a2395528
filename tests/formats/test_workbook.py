import io
import re
import zipfile
from datetime import date, timedelta
from pathlib import Path

import pytest
from cutset import Activity
from cutset.formats import IgnoredColumn, read
from cutset.formats.workbook import MAX_UNPACKED_BYTES
from openpyxl.styles import Alignment

from .samples import TABLE, TANK, edited, repacked, workbook_of, xlsx_of

pytestmark = pytest.mark.filterwarnings("error::cutset.formats.IgnoredColumn")

CASES = Path(__file__).parent / "table" / "cases"


def tank(**cells):
    workbook = workbook_of(Plan=TABLE)
    for address, value in cells.items():
        workbook["Plan"][address] = value
    return xlsx_of(workbook)


def with_saved_value(data, value, kind="n"):
    """As a spreadsheet leaves a formula once it has computed it."""

    def compute(xml):
        xml, count = re.subn(
            rb"><f>(.*?)</f><v ?/?>(</v>)?", rf' t="{kind}"><f>\1</f><v>{value}</v>'.encode(), xml
        )
        assert count == 1
        return xml

    return repacked(data, compute)


def test_a_workbook_with_a_title_and_a_margin(save):
    workbook = workbook_of(Plan=TABLE)
    sheet = workbook["Plan"]
    sheet.insert_rows(1, 3)
    sheet.insert_cols(1, 2)
    sheet["C1"] = "The tank"
    sheet.merge_cells("C1:H2")
    sheet.row_dimensions[7].hidden = True
    assert read(save(xlsx_of(workbook), "plan.XLSX")) == TANK


def test_numbers_as_floats_and_as_text(save):
    assert read(save(tank(C3=2.9999999999999996, C4="2", F3=3.0))) == TANK


def test_numeric_ids(save):
    workbook = workbook_of(Plan="id,duration,predecessors")
    workbook["Plan"].append([1.0, 2])
    workbook["Plan"].append([2.0, 2, 1.0])
    assert read(save(xlsx_of(workbook))).activity("2").after == ("1",)


def test_a_formula_gives_its_saved_value(save):
    assert read(save(with_saved_value(tank(C3="=1+2"), 3))) == TANK
    assert read(save(with_saved_value(tank(G3='=""'), "", "str"))) == TANK


def test_a_formula_with_no_value_is_not_an_empty_cell(save, refusal):
    message = "sheet 'Plan', row 3: the demand for 'crew' is a formula with no saved value"
    assert message in refusal(tank(F3="=1+2"))
    assert message in refusal(with_saved_value(tank(F3="=1+2"), 0))
    assert "formula" in refusal(tank(D4="=A3"))
    assert read(save(tank(B3="=1+1"))).activity("dig").name == "=1+1"


def test_a_computed_zero_is_zero(save):
    data = with_saved_value(tank(G3="=1-1"), 0)
    data = repacked(data, lambda xml: edited(xml, b'fullCalcOnLoad="1"', b""), "xl/workbook.xml")
    assert read(save(data)) == TANK


def test_dates_that_cannot_be_read(refusal):
    assert "row 4: the date 2027-03-01 needs the project's start" in refusal(tank(E4=date(2027, 3, 1)))
    assert "is a date or time" in refusal(tank(C3=timedelta(hours=3)))


def test_a_cell_merged_downwards_counts_in_each_row(save):
    workbook = workbook_of(Plan=TABLE)
    workbook["Plan"].merge_cells("G4:G5")
    project = read(save(xlsx_of(workbook)))
    assert [activity.needs.get("crane") for activity in project.activities] == [None, 1, 1, None]


def test_a_header_of_two_merged_rows(save):
    workbook = workbook_of(Plan=edited(TABLE, "release,crew", "release,Resources,\n,,,,,crew"))
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:E2", "F1:G1"):
        workbook["Plan"].merge_cells(cells)
    assert read(save(xlsx_of(workbook))) == TANK


def test_a_wrong_stated_range_hides_no_rows(save):
    assert read(save(repacked(tank(), lambda xml: edited(xml, b"A1:G6", b"A1:C3")))) == TANK


def test_several_sheets(save, refusal):
    with pytest.warns(IgnoredColumn, match="sheet 'Cover' was ignored"):
        assert read(save(xlsx_of(workbook_of(Cover="The tank", Plan=TABLE, Blank="")))) == TANK
    workbook = workbook_of(Plan=TABLE, Old="id,duration\na,1")
    assert "'Plan', 'Old' each hold a task table" in refusal(xlsx_of(workbook))
    workbook["Old"].sheet_state = "hidden"
    assert read(save(xlsx_of(workbook))) == TANK
    assert "no header row" in refusal(xlsx_of(workbook_of(Cover="The tank")))


def test_other_and_damaged_archives(refusal):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("content.xml", "<office/>")
    assert "not an .xlsx workbook" in refusal(out.getvalue())
    assert "damaged" in refusal(tank()[:-40])
    assert "damaged" in refusal(repacked(tank(), lambda xml: xml[:-200]))


def test_a_zip_bomb(refusal):
    out = io.BytesIO(tank())
    with zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/pad.xml", "w") as part:
        for _ in range(MAX_UNPACKED_BYTES // 2**20):
            part.write(b" " * 2**20)
    assert "too large when unpacked" in refusal(out.getvalue())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet', "XML entities"),
        (b'<row r="6"', b'<row r="999999999999"', "too many rows"),
        (b"</sheetData>", b"<row><c r='XFD9'/></row>" * 400 + b"</sheetData>", "too many cells"),
        (b"<sheetData>", b"<a>" * 1000 + b"</a>" * 1000 + b"<sheetData>", "nested too deeply"),
        (b"<sheetData>", b"<a/>" * 5_000_000 + b"<sheetData>", "too many XML elements"),
    ],
    ids=["entities", "rows", "cells", "depth", "elements"],
)
def test_small_sheets_that_would_grow_huge(refusal, old, new, message):
    assert message in refusal(repacked(tank(), lambda xml: edited(xml, old, new)))


def test_a_demand_merged_across_columns_counts_in_each():
    project = read(CASES / "merged-across-columns.xlsx")
    assert [activity.needs for activity in project.activities] == [{"crane": 2, "crew": 2}] * 2


def test_other_cells_merged_across_columns_stay_in_the_first(save):
    workbook = workbook_of(Plan="id,duration,predecessors,crew\ncapacity,,,1\nPhase one\n1,2\n2,1")
    for cells in ("A3:D3", "B5:D5"):
        workbook["Plan"].merge_cells(cells)
    assert read(save(xlsx_of(workbook))).activities == (Activity("1", 2), Activity("2", 1))


def test_escaped_line_breaks(save):
    assert read(CASES / "escaped-line-break.xlsx").activity("c").after == ("a", "b")
    assert read(save(tank(B3="Dig_x000D_\nit_x0009_up"))).activity("dig").name == "Dig\nit\tup"


def test_indented_cells_give_an_outline(save):
    workbook = workbook_of(Plan="Task,Duration\nShell,9\nWalls,2\nFence,1")
    workbook["Plan"]["A3"].alignment = Alignment(indent=1)
    assert [activity.id for activity in read(save(xlsx_of(workbook))).activities] == ["Walls", "Fence"]


def test_the_three_sheets_of_an_ms_project_export(save):
    workbook = workbook_of(
        Task_Table="ID,Name,Duration\n1,Dig,2 days\n2,Pour,3 days",
        Resource_Table="ID,Name,Type,Max Units\n1,Crew,Work,150%\n2,Sand,Material,",
        Assignment_Table="Task Name,Resource Name,Work,Units\n"
        "Dig,Crew,16 hrs,100%\nPour,Crew,12 hrs,50%\nPour,Sand,,2",
    )
    project = read(save(xlsx_of(workbook)))
    assert (project.resources, [a.needs for a in project.activities]) == (
        {"Crew": 3},
        [{"Crew": 2}, {"Crew": 1}],
    )


def ods_of(*rows):
    spaces = "".join(
        f' xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content{spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Plan">'
            f"{table}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


def ods_cells(*values, extra=""):
    def cell(value):
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}" {extra}/>'

    return "".join("<table:table-cell/>" if value is None else cell(value) for value in values)


ODS = ods_of(
    ods_cells("id", "name", "duration", "predecessors", "Deadline", "crew", "crane"),
    ods_cells("capacity", None, None, None, None, 4, 2),
    ods_cells(1, "Dig", 3, None, None, 3) + '<table:table-cell table:number-columns-repeated="1018"/>',
    ods_cells(2, "Lift the café's tank", 2.5, 1, date(2027, 3, 12))
    + ods_cells(2, extra='table:number-columns-spanned="2"')
    + "<table:covered-table-cell/>",
)


@pytest.mark.parametrize("data", [ODS, (CASES / "tank.xls").read_bytes()], ids=["ods", "xls"])
def test_older_and_open_workbooks(save, data):
    assert read(save(data), start_date="2027-03-01").activities == (
        Activity("1", 6, {"crew": 3}, name="Dig"),
        Activity("2", 5, {"crew": 2, "crane": 2}, ["1"], name="Lift the café's tank", deadline=20),
    )


def test_an_ods_sheet_that_would_grow_huge(refusal):
    assert "too many cells" in refusal(
        ods_of(ods_cells(1, extra='table:number-columns-repeated="999999999"'))
    )
