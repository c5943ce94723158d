"""Workbooks into cells that hold what the spreadsheet shows."""
