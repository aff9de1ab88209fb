"""From the bytes of a workbook or a text file to sheets of cells. Start with `sheet.py`."""
