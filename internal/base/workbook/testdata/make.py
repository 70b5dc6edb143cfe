"""Writes the test workbooks, with two writers that share no code with the reader."""
import datetime
import openpyxl
import xlsxwriter

for name, options in {"shared": {}, "inline1904": {"constant_memory": True, "date_1904": True}}.items():
    with xlsxwriter.Workbook(name + ".xlsx", options) as book:
        book.add_worksheet("empty")
        sheet = book.add_worksheet("counts")
        sheet.merge_range("B1:D1", "Read counts, day 2", book.add_format())
        sheet.write_row("B3", ["gene", "liver\nleft", 'the "b"'])
        sheet.write_datetime("B4", datetime.date(2021, 3, 1), book.add_format({"num_format": "d-mmm"}))
        sheet.write("C4", 1234, book.add_format({"num_format": "#,##0"}))
        sheet.write("D4", 1201, book.add_format({"num_format": "0.0E+00"}))
        sheet.write_rich_string("B5", "TP", book.add_format({"bold": True}), "53")
        sheet.write_formula("C5", "=3+4", None, 7)
        sheet.write("D5", 0)
        sheet = book.add_worksheet("odd")
        sheet.write_row("A1", [True, 1.1])
        sheet.write_formula("D1", "=1/0", None, "#DIV/0!")

book = openpyxl.Workbook()
for row in [["sample", "arm"], ["liver left", "x"], ['the "b"'], [datetime.date(2021, 1, 2), "y"]]:
    book.active.append(row)
book.active.merge_cells("B2:B3")
book.create_sheet("formula")["B2"] = "=1+1"
book.save("design.xlsx")
